import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

async function mount(box, files, spec) {
  box.write('x.playlist', files.join('\n'));
  box.declare('Playlist', 'mix', { lists: '../x.playlist', mount: '../mix', ...spec });
  await box.alcove(['apply']);
}

async function edit(box, files) {
  box.write('x.playlist', files.join('\n'));
  assert.deepEqual(
    (await box.json(['apply'])).changes.map(({ action }) => action),
    ['reload'],
  );
}

const contents = (box, path) => fs.readFileSync(box.path(path), 'utf8');

test('write, append, truncate, fsync and times reach the original, and its changes show', async (box) => {
  box.write('m/a', 'old contents');
  await mount(box, ['m/a']);
  await box.sh(
    'printf new > mix/a; printf " tail!" >> mix/a; truncate -s 8 mix/a; printf N | dd of=mix/a conv=notrunc,fsync',
  );
  assert.equal(contents(box, 'm/a'), 'New tail');
  await box.sh('touch -m -d @1500000000.123456789 mix/a; touch -a -d @1000000000 mix/a');
  assert.equal(await box.sh('stat -c "%.9Y %X" m/a'), '1500000000.123456789 1000000000\n');
  assert.equal(await box.sh('cat mix/a; printf "NEW TAIL" > m/a; cat mix/a'), 'New tailNEW TAIL');
  box.write('m/next', 'replaced by an editor');
  assert.equal(await box.sh('mv m/next m/a; cat mix/a'), 'replaced by an editor');
});

test('unlink, rename, link and symlink change only the view, and rm -rf deletes no original', async (box) => {
  const files = ['m/one/a', 'm/one/b', 'm/two/c'];
  for (const path of files) box.write(path, path);
  await mount(box, files, { layout: 'tree' });
  await box.sh('cd mix; mv one/a two/c; mv two three; ln one/b hard; ln -s one/b soft; rm one/b');
  assert.equal(await box.sh('cd mix; cat three/c hard; readlink soft'), 'm/one/am/one/bone/b\n');
  assert.deepEqual((await box.json(['apply'])).changes, []);
  await box.sh('rm -rf mix/*');
  assert.deepEqual(await box.list('mix'), []);
  assert.deepEqual(
    files.map((path) => contents(box, path)),
    files,
  );
});

test('names changed in the mount outlast reloads, until the playlist itself is edited', async (box) => {
  const files = ['m/one/a', 'm/one/b', 'm/one/c', 'm/two/d', 'm/one/late'];
  for (const path of files.slice(0, -1)) box.write(path, path);
  await mount(box, files, { layout: 'tree' });
  await box.sh('cd mix; rm one/a; mv one/b one/late; ln one/c hard; ln -s one/c soft; mv two three');
  const shown = async () => {
    await box.alcove(['apply']);
    return (await box.sh('cd mix; find . ! -type d | LC_ALL=C sort')).replaceAll('./', '').trim().split('\n');
  };
  fs.renameSync(box.path('m/one/a'), box.path('away'));
  box.write('m/one/late', 'a newcomer');
  const expected = ['hard', 'one/c', 'one/late', 'one/late (2)', 'soft', 'three/d'];
  assert.deepEqual(await shown(), expected);
  fs.renameSync(box.path('away'), box.path('m/one/a'));
  assert.deepEqual(await shown(), expected);
  assert.equal(await box.sh('cd mix; stat -c %h hard; cat one/late "one/late (2)"'), '2\nm/one/ba newcomer');
  assert.match((await box.alcove(['status'])).stdout, /5 of 5 found, with names changed in the mount/);
  box.write('x.playlist', files.slice(0, -1).join('\n'));
  assert.deepEqual(await shown(), ['one/a', 'one/b', 'one/c', 'two/d']);
});

test('a save under a name that has passed to a namesake is refused until that has been read', async (box) => {
  box.write('help/notes', 'help');
  box.write('live/notes', 'live');
  await mount(box, ['help/notes', 'live/notes']);
  assert.equal(await box.sh('cat mix/notes; rm help/notes'), 'help');
  await box.alcove(['apply']);
  await assert.rejects(box.sh('echo help, edited > mix/notes'), /Stale file handle/);
  assert.equal(await box.sh('cat mix/notes; printf new > mix/notes; cat live/notes'), 'livenew');
});

test('cp -p saves over a file, and a mv that fails leaves both files in sight', async (box) => {
  box.write('m/a', 'old');
  box.write('new', 'new');
  await mount(box, ['m/a']);
  await box.sh('chmod 644 m/a new; ! mv new mix/a');
  assert.equal(await box.sh('cat new mix/a; cp -p new mix/a; cat m/a'), 'newoldnew');
  assert.doesNotMatch((await box.alcove(['status'])).stdout, /names changed/);
});

test('a new folder or another mode is refused, and the log says why', async (box) => {
  box.write('m/a', 'text');
  await mount(box, ['m/a']);
  for (const script of ['mkdir mix/new', 'chmod 600 mix/a']) {
    const { code, stderr } = await box.run('sh', ['-c', script], { code: 'any' });
    assert.ok(code !== 0 && stderr.includes('not permitted'), `${script}: ${stderr}`);
  }
  assert.deepEqual([await box.list('mix'), contents(box, 'm/a')], [['a'], 'text']);
  assert.match((await box.alcove(['logs', 'mix'])).stdout, /refused to make the folder new/);
});

test(
  'cp -a, rsync -a and tar give identical bytes, modes and times',
  async (box) => {
    const sizes = { empty: 0, 'é x.flac': 300_001, old: 5, late: 4096 };
    const times = ['1700000000.123456789', '1234567890.5', '-86400', '4000000000.000000001'];
    for (const [at, [name, size]] of Object.entries(sizes).entries()) {
      fs.chmodSync(box.write(`m/${name}`, randomBytes(size)), at % 2 ? 0o640 : 0o755);
      await box.run('touch', ['-d', `@${times[at]}`, `m/${name}`]);
    }
    await mount(
      box,
      Object.keys(sizes).map((name) => `m/${name}`),
    );
    await box.sh(
      'cp -a mix cp; rsync -a mix/ rsync; mkdir tar; tar -C mix --format=posix -cf all.tar .; tar -C tar -xpf all.tar',
    );
    const facts = (folder) => box.sh(`cd ${folder}; stat -c "%n %a %s %.9Y" *; sha256sum *`);
    for (const copy of ['cp', 'rsync', 'tar']) assert.equal(await facts(copy), await facts('m'), copy);
  },
  { skip: without.programs('rsync') },
);

test('random reads, writes and truncates match the same run on a plain file, also past 4 GiB', async (box) => {
  box.write('m/a');
  box.write('plain');
  await mount(box, ['m/a']);
  const run = async (file, more = []) =>
    (await box.run(process.execPath, [join(import.meta.dirname, 'fixtures/random-io.js'), file, ...more])).stdout;
  const expected = await run('plain');
  assert.ok(fs.statSync(box.path('plain')).size > 2 ** 32);
  assert.equal(await run('mix/a'), expected);
  assert.equal(await run('m/a', ['look']), await run('plain', ['look']));
});

test('a large file hashes the same while its name is given to another file, then dropped', async (box) => {
  box.write('m/big', randomBytes(24 << 20));
  box.write('other/big', 'small');
  await mount(box, ['m/big']);
  const part = 'head -c 8000000 <&3; echo part >&2; read go';
  const reader = box.start('sh', ['-c', `exec 3< mix/big; { ${part}; ${part}; cat <&3; } | sha256sum`]);
  for (const [round, files] of [['other/big'], []].entries()) {
    await box.until(() => reader.output().stderr === 'part\n'.repeat(round + 1));
    await edit(box, files);
    await box.run('ls', ['-l', 'mix']);
    reader.stdin.write('\n');
  }
  assert.equal((await reader.done).stdout, await box.sh('sha256sum < m/big'));
});

test(
  'ffmpeg plays a track without a fault while the list is edited',
  async (box) => {
    const quiet = ['-nostdin', '-v', 'warning', '-xerror'];
    box.mkdir('m');
    box.write('m/other');
    await box.run('ffmpeg', [...quiet, '-f', 'lavfi', '-i', 'anoisesrc=d=40:seed=1', 'm/song.flac']);
    await mount(box, ['m/song.flac']);
    const play = (file) => [...quiet, '-i', file, '-f', 's16le', '-'];
    // The player stalls while its output is not read, so each edit is sure to fall in the middle of the track.
    const player = box.start('ffmpeg', play('mix/song.flac'));
    for (const files of [['m/other', 'm/song.flac'], ['m/other'], ['m/song.flac']]) {
      await new Promise((resolve) => player.stdout.resume().once('data', () => resolve(player.stdout.pause())));
      await edit(box, files);
      assert.equal(player.exitCode, null);
    }
    player.stdout.resume();
    const { code, stderr, bytes } = await player.done;
    assert.deepEqual([code, stderr], [0, '']);
    assert.ok(bytes.equals((await box.run('ffmpeg', play('m/song.flac'))).bytes));
  },
  { skip: without.programs('ffmpeg') },
);

test.run();
