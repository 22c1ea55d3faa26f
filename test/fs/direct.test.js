// What only the direct back end does: long caching, events, interrupts and passthrough.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { release } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { without } from '../support/needs.js';
import { sanitizedAddon } from '../support/sanitizer.js';
import { assert, test } from '../support/test.js';
import { mountFiles } from './files-view.js';

const skip = without.addon();
const walk = (box) => box.sh("find mnt -mindepth 1 -printf '%P %y %s\\n' | sort");
const viewCalls = (mount) => mount.log().match(/ (stat|list) \//g).length;

test(
  'an immutable view is asked nothing in a second walk, and a reload shows at once',
  async (box) => {
    const tree = { kept: { grows: 'x', dropped: 'x' }, gone: { inner: 'x' }, toFolder: 'x', toFile: { inner: 'x' } };
    const mount = await mountFiles(box, { tree, immutable: true }, { readOnly: true });
    const first = await walk(box);
    await walk(box);
    const calls = viewCalls(mount);
    // Past the life of a brief cache.
    await sleep(1100);
    assert.deepEqual([await walk(box), viewCalls(mount)], [first, calls]);

    const shell = box.start('sh', ['-ec', 'cd mnt/kept; echo in >&2; read go; ls; cat grows']);
    await box.until(() => shell.output().stderr);
    await mount.reload({
      tree: { kept: { grows: 'xyz', added: '' }, toFolder: { inner: '' }, toFile: 'ab' },
      immutable: true,
    });
    const byName =
      'cd mnt; stat -c "%F %s" kept/grows toFolder toFile; test -e kept/dropped || test -e gone/inner || echo gone';
    assert.equal(await box.sh(byName), 'regular file 3\ndirectory 0\nregular file 2\ngone\n');
    assert.equal(
      await walk(box),
      'kept d 0\nkept/added f 0\nkept/grows f 3\ntoFile f 2\ntoFolder d 0\ntoFolder/inner f 0\n',
    );
    shell.stdin.end('go\n');
    assert.equal((await shell.done).stdout, 'added\ngrows\nxyz');
  },
  { skip },
);

test(
  'a walk is sent the attributes of files only once it has shown that it wants them',
  async (box) => {
    const names = Array.from({ length: 30 }, (_item, at) => [`f${at}`, 'x'.repeat(at)]);
    const tree = { a: Object.fromEntries(names), b: Object.fromEntries(names) };
    const mount = await mountFiles(box, { tree, immutable: true }, { readOnly: true });
    assert.equal(await box.sh('find mnt | wc -l'), '63\n');
    const listedNumber = await box.sh("find mnt/a -name f7 -printf '%i\\n'");
    assert.equal(mount.log().match(/list \/[ab]/g).length, 2);
    assert.equal(await box.sh('du -sb mnt'), '870\tmnt\n');
    // The folder that `du` read second was listed again, this time with its files' attributes.
    assert.ok(mount.log().match(/list \/[ab]/g).length > 2);
    assert.equal(await box.sh('stat -c %i mnt/a/f7'), listedNumber);
  },
  { skip },
);

test(
  'a watcher hears of each name that a reload adds or drops, and the view is not changed by that',
  async (box) => {
    const mount = await mountFiles(box, {
      tree: { same: 'x', old: 'x', oldFolder: { inner: '' }, album: { one: '' } },
    });
    const events = ['-e', 'create', '-e', 'delete'];
    const watcher = box.start('inotifywait', ['-m', '-r', ...events, '--format', '%e %w%f', 'mnt']);
    await box.until(() => watcher.output().stderr.includes('established'));
    await box.sh('cat mnt/old');
    await mount.reload({ tree: { same: 'x', 'caf\udce9': 'new', newFolder: { inner: '' }, album: { two: '' } } });
    const heard = () => watcher.output().stdout.split('\n').slice(0, -1).sort();
    await box.until(() => heard().length >= 6);
    assert.deepEqual(heard(), [
      'CREATE mnt/album/two',
      'CREATE mnt/caf％E9',
      'CREATE,ISDIR mnt/newFolder',
      'DELETE mnt/album/one',
      'DELETE mnt/old',
      'DELETE,ISDIR mnt/oldFolder',
    ]);
    assert.equal(
      await walk(box),
      'album d 0\nalbum/two f 0\ncaf％E9 f 3\nnewFolder d 0\nnewFolder/inner f 0\nsame f 1\n',
    );
    assert.doesNotMatch(mount.log(), /CHANGE|could not/);
  },
  { skip: skip || without.programs('inotifywait') },
);

test('the announcer removes nothing from a folder that is not the mount that sent it', async (box) => {
  const changes = [{ folder: [], name: 'precious', isFolder: false, change: 'dropped' }];
  box.write('real/precious');
  const { replayChanges } = await import('../../src/fs/mount/direct/replay-changes.ts');
  assert.throws(
    () => replayChanges({ mountPath: box.path('real'), password: '.alcove-1', changes }, () => {}),
    /ENOENT/,
  );
  assert.deepEqual(await box.list('real'), ['precious']);
});

test(
  'a program that waits on a view can be killed, and holds up neither a listing nor another name',
  async (box) => {
    const mount = await mountFiles(box, { tree: { stuck: '', fine: 'yes' } });
    const reader = box.start('cat', ['mnt/stuck']);
    await box.until(() => mount.log().includes('stat /stuck'));
    assert.equal(await box.sh('ls mnt; cat mnt/fine'), 'fine\nstuck\nyes');
    reader.kill('SIGTERM');
    assert.equal((await reader.done).signal, 'SIGTERM');
  },
  { skip },
);

test(
  'reads that are stuck on a share hold up no local file',
  async (box) => {
    const names = Array.from({ length: 40 }, (_item, at) => `remote${at}`);
    const share = await mountFiles(
      box,
      { files: Object.fromEntries(names.map((name) => [name, box.write(name, name)])) },
      { at: 'share', env: { ALCOVE_PASSTHROUGH: 'off' } },
    );
    const files = [...names.map((name) => `${share.path}/${name}`), box.write('local', 'local')];
    box.declare('Playlist', 'p', { files, mount: box.path('mnt') });
    await box.alcove(['apply']);
    const script = `import os, sys, threading
files = [os.open(f'mnt/remote{at}', os.O_RDONLY) for at in range(40)]
print('open', file=sys.stderr, flush=True)
input()
readers = [threading.Thread(target=lambda fd=fd: os.write(1, os.read(fd, 6))) for fd in files]
for reader in readers: reader.start()
print('reading', file=sys.stderr, flush=True)`;
    const readers = box.start('python3', ['-c', script]);
    await box.until(() => readers.output().stderr.includes('open'));
    process.kill(share.pid, 'SIGSTOP');
    readers.stdin.end('\n');
    await box.until(() => readers.output().stderr.includes('reading'));
    assert.deepEqual([await box.sh('cat mnt/local'), readers.output().stdout], ['local', '']);
    process.kill(share.pid, 'SIGCONT');
    assert.equal((await readers.done).stdout, 'remote'.repeat(40));
  },
  { skip: skip || without.programs('python3') },
);

const [major, minor] = release().split('.').map(Number);
const lacksPassthrough = major * 1000 + minor < 6009 && 'needs Linux 6.9';

for (const setting of ['on', 'off']) {
  test(
    `with passthrough ${setting}, an open file ${setting === 'on' ? 'is read without' : 'needs'} the worker`,
    async (box) => {
      const mount = await mountFiles(
        box,
        { files: { file: box.write('original', 'bytes') } },
        { env: { ALCOVE_PASSTHROUGH: setting } },
      );
      const reader = box.start('sh', ['-c', 'exec 3<mnt/file; echo open >&2; read go; read -r text <&3; echo "$text"']);
      await box.until(() => reader.output().stderr);
      process.kill(mount.pid, 'SIGKILL');
      await box.until(() => !box.processes().includes(mount.pid));
      reader.stdin.end('go\n');
      assert.equal((await reader.done).stdout, setting === 'on' ? 'bytes\n' : '\n');
    },
    { skip: skip || without.root() || lacksPassthrough },
  );
}

test(
  'AddressSanitizer finds no fault in the addon',
  async (box) => {
    const { addon, env: sanitized } = await sanitizedAddon(box);
    const env = { ...sanitized, ALCOVE_PASSTHROUGH: 'off' };
    const files = Object.fromEntries(['a', 'b', 'c'].map((name) => [name, box.write(`real/${name}`)]));
    const big = box.write('big', randomBytes(3_000_001));
    const mount = await mountFiles(box, { files: { ...files, big } }, { env });
    assert.ok(fs.readFileSync(`/proc/${mount.pid}/maps`, 'utf8').includes(addon));
    await box.run('python3', [join(import.meta.dirname, 'fixtures/locks.py'), 'mnt/big', 'big']);
    const script = `for n in 1 2 3 4 5 6 7 8 9 10 11 12; do dd if=mnt/big of=copy$n bs=128K iflag=direct status=none & done; wait
      dd if=big of=mnt/a bs=512K oflag=sync status=none; cmp big real/a
      cmp big copy12; flock mnt/big true; fallocate -l 4M mnt/big; sync mnt/big; touch -d @5.000000001 mnt/big
      exec 3<mnt/big; setfattr -n user.a -v b mnt/big; getfattr -d mnt/big; setfattr -x user.a mnt/big`;
    assert.match(await box.sh(script), /user.a="b"/);
    await box.run('python3', [join(import.meta.dirname, 'fixtures/random-files.py'), 'mnt', '2', '300']);
    await mount.reload();
    await mount.stop();
    await box.until(() => mount.log().includes('ended'));
    assert.doesNotMatch(mount.log(), /Sanitizer|runtime error/);
  },
  { skip: skip || without.programs('python3', 'setfattr', 'flock', 'fallocate'), timeout: 120_000 },
);

test.run();
