// What programs expect of a real folder, on each way in which a mount can serve its files.
import fs from 'node:fs';
import { join } from 'node:path';
import { without } from '../support/needs.js';
import { cannotBeOrdinaryUser, ordinaryUser } from '../support/ordinary-user.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';
import { ADDONS, mountFiles } from './files-view.js';

const fixture = (name) => join(import.meta.dirname, 'fixtures', name);
const [DIRECT, STOCK] = ADDONS;
const WAYS = [
  { way: 'direct', ...DIRECT, env: {} },
  { way: 'direct, without passthrough', ...DIRECT, env: { ALCOVE_PASSTHROUGH: 'off' } },
  { way: 'stock', ...STOCK, env: {} },
];

/** Mounts a playlist of files in the sandbox at `mnt`. */
async function mountPlaylist(box, names, env) {
  box.declare('Playlist', 'p', { files: names.map((name) => box.path(name)), mount: box.path('mnt') });
  await box.alcove(['apply'], { env });
}

for (const { way, addon, env, skip } of WAYS) {
  test(
    `${way}: random reads, writes, truncates, maps and renames match plain files`,
    async (box) => {
      for (const seed of process.env.SEEDS?.split(',') ?? ['1']) {
        const files = Object.fromEntries(['a', 'b', 'c'].map((name) => [name, box.write(`real${seed}/${name}`)]));
        for (const name of Object.keys(files)) box.write(`plain${seed}/${name}`);
        await mountFiles(box, { files }, { addon, env, at: `mnt${seed}` });
        const run = async (folder) =>
          (await box.run('python3', [fixture('random-files.py'), folder, seed, '700'])).stdout;
        const expected = await run(`plain${seed}`);
        assert.equal(await run(`mnt${seed}`), expected);
        assert.ok(expected.endsWith(await box.sh(`cd real${seed}; sha1sum a b c | tr -s ' '`)));
      }
    },
    { skip: skip || without.programs('python3') },
  );

  test(
    `${way}: appends from inside and outside the mount lose nothing, and a mapped write stays in place`,
    async (box) => {
      await mountFiles(box, { files: { file: box.write('original', 'A'.repeat(8192)) } }, { addon, env });
      const script = `import mmap
with open('mnt/file', 'a+b', 0) as inside, open('original', 'ab', 0) as outside, mmap.mmap(inside.fileno(), 0) as mapping:
    for file, text in [(outside, b'1'), (inside, b'2'), (outside, b'3'), (inside, b'4')]: file.write(text)
    mapping[0:5] = b'HELLO'
    mapping.flush()`;
      await box.run('python3', ['-c', script]);
      assert.equal(fs.readFileSync(box.path('original'), 'utf8'), `HELLO${'A'.repeat(8187)}1234`);
    },
    { skip: skip || without.programs('python3') },
  );
}

for (const { addon, skip } of ADDONS) {
  test(
    `${addon}: inode numbers last over a remount, and only hard links share one`,
    async (box) => {
      fs.linkSync(box.write('a', 'same'), box.path('b'));
      box.write('c', 'same');
      const env = { ALCOVE_FUSE_ADDON: addon };
      await mountPlaylist(box, ['a', 'b', 'c'], env);
      const numbers = await box.sh('stat -c %i mnt/a mnt/b mnt/c mnt');
      const [a, b, c, root] = numbers.split('\n');
      assert.deepEqual([a === b, new Set([a, c, root]).size], [true, 3]);
      await box.alcove(['down']);
      await mountPlaylist(box, ['c', 'b', 'a'], env);
      await box.sh('stat mnt/c');
      assert.equal(await box.sh('stat -c %i mnt/a mnt/b mnt/c mnt'), numbers);
      const { checks } = await box.json(['doctor'], { env, code: 'any' });
      assert.match(
        checks.find(({ name }) => name === 'addon').detail,
        addon === 'stock' ? /fuse-native back end/ : /direct back end/,
      );
    },
    { skip },
  );
}

for (const { way, env, skip } of WAYS.slice(0, 2)) {
  test(
    `${way}: locks hold between the mount and the original, and inside the mount`,
    async (box) => {
      await mountFiles(
        box,
        { files: { file: box.write('original', 'x'), twin: box.path('original') }, texts: { note: 'x' } },
        { env },
      );
      const expected = 'granted refused granted held_10+10 interrupted closing waited free ';
      const pairs = [
        ['original', 'original'],
        ['mnt/file', 'original'],
        ['original', 'mnt/file'],
        ['mnt/file', 'mnt/twin'],
        ['mnt/note', 'mnt/note'],
      ];
      for (const [mine, theirs] of pairs) {
        const { stdout } = await box.run('python3', [fixture('locks.py'), mine, theirs]);
        assert.equal(stdout.replaceAll(' ', '_').replaceAll('\n', ' '), expected, `${mine} and ${theirs}`);
        // The last one waits, since the kernel tells the worker of a close only after the program has gone on.
        const flocks = `flock ${mine} flock -n ${theirs} true || echo refused; flock -s ${mine} flock -sn ${theirs} echo shared
          exec 3< ${mine}; flock ${mine} true; flock -w 10 ${theirs} echo freed`;
        assert.equal(await box.sh(flocks), 'refused\nshared\nfreed\n', `${mine} and ${theirs}`);
      }
    },
    { skip: skip || without.programs('python3', 'flock') },
  );
}

test(
  "an original's user attributes can be listed, read, set and removed, and its room can be reserved",
  async (box) => {
    box.write('song', 'music');
    await box.sh('setfattr -n user.rating -v 5 song; setfattr -n user.old song');
    if (!without.root()) await box.sh('setfattr -n trusted.secret -v x song');
    await mountPlaylist(box, ['song']);
    await box.sh('setfattr -n user.tag -v 0x00ff mnt/song; exec 3<mnt/song; setfattr -x user.old mnt/song');
    const dump = (path, pattern) => box.sh(`getfattr -d -e hex -m '${pattern}' ${path} | grep = | sort`);
    assert.equal(await dump('song', '^user'), 'user.rating=0x35\nuser.tag=0x00ff\n');
    assert.equal(await dump('mnt/song', '-'), await dump('song', '^user'));
    assert.match(await box.sh('! getfattr -n user.none mnt/song 2>&1'), /No such attribute/);
    assert.match(await box.sh('! setfattr -n trusted.new mnt/song 2>&1'), /not (supported|permitted)/);

    assert.equal(await box.sh('fallocate -l 1M mnt/song; stat -c %s song mnt/song'), '1048576\n1048576\n');
    assert.ok(fs.statSync(box.path('song')).blocks >= 2048);
    assert.equal(
      await box.sh('cat mnt/song > /dev/null; fallocate -p -o 0 -l 2 mnt/song; head -c 5 mnt/song'),
      '\0\0sic',
    );
  },
  { skip: DIRECT.skip || without.programs('setfattr', 'fallocate') },
);

test(
  'an ordinary user mounts through fusermount3, and a comment may follow user_allow_other',
  async (box) => {
    const path = box.path('a, b');
    box.declare('Playlist', 'p', {
      files: [box.write('song', 'music')],
      mount: { path, allowOther: true, noexec: true },
    });
    const user = await ordinaryUser(box);
    await user.asRoot('sh', ['-c', 'echo "user_allow_other # for Samba" > /etc/fuse.conf']);
    await user.run(process.execPath, [ALCOVE, 'apply']);
    const [{ type, options }] = user.mounts();
    assert.deepEqual([type, options.includes('allow_other'), options.includes('noexec')], ['fuse.alcove', true, true]);
    const script = 'echo " more" >> "$1"; cat song "$1"; flock song flock -n "$1" true || echo refused';
    assert.equal(
      (await user.run('sh', ['-c', script, 'sh', `${path}/song`])).stdout,
      'music more\nmusic more\nrefused\n',
    );
    await user.run(process.execPath, [ALCOVE, 'down']);
    assert.deepEqual(user.mounts(), []);
  },
  { skip: DIRECT.skip || cannotBeOrdinaryUser() },
);

test.run();
