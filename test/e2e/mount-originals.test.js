import fs from 'node:fs';
import { makeDisk, withoutDisks } from '../support/disks.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

test("of two playlists that name each other's files, one leaves them out, and both can be taken down", async (box) => {
  for (const [name, other] of ['pq', 'qp']) {
    box.write(`src/${name}1`, name);
    box.declare('Playlist', name, { files: [`../src/${name}1`, `../${other}/${other}1`], mount: `../${name}` });
  }
  await box.until(async () => (await box.json(['apply'])).changes.length === 0);
  assert.match(await box.sh('cat p/* q/*'), /^(pqq|ppq)$/);
  assert.match((await box.alcove(['status'])).stdout, /refused, since the mount on .* shows files of this one/);
  await box.alcove(['down']);
  await box.until(() => box.processes().length === 0);
});

test(
  'readers that are stuck on a share hold up no local file',
  async (box) => {
    const remote = Array.from({ length: 12 }, (_, at) => `s${at}`);
    for (const name of remote) box.write(`nas/${name}`, name);
    box.write('song', 'local');
    const server = box.start('bindfs', ['-f', '-o', 'attr_timeout=0,entry_timeout=0', 'nas', box.mkdir('share')]);
    await box.until(() => box.mounts().length > 0);
    box.declare('Playlist', 'p', { files: [...remote.map((name) => `../share/${name}`), '../song'], mount: '../p' });
    await box.alcove(['apply']);
    server.kill('SIGSTOP');
    const readers = remote.map((name) => box.start('cat', [`p/${name}`]));
    try {
      const isWaiting = ({ pid }) => /^\d+ \(cat\) [SD]/.test(fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
      await box.until(() => readers.every(isWaiting));
      const local = box.start('cat', ['p/song']);
      await box.until(() => local.output().stdout === 'local');
    } finally {
      server.kill('SIGCONT');
    }
    assert.deepEqual(await Promise.all(readers.map(async ({ done }) => (await done).stdout)), remote);
  },
  { skip: without.programs('bindfs') || without.addon() },
);

test(
  'with openFiles a catalog and a shelf open real files, and the log names a disk that is away',
  async (box) => {
    const disk = await makeDisk(box, 'DVD', { 'films/a': 'short' });
    await disk.plug('media');
    box.declare('Catalog', 'dvd', { source: '../media', location: 'attic, box 2', openFiles: true, mount: '../dvd' });
    box.declare('Shelf', 'open', { openFiles: true, mount: '../open' });
    box.declare('Shelf', 'plain', { mount: '../plain' });
    await box.alcove(['apply']);
    box.write('media/films/a', 'longer than at the scan');
    assert.equal(await box.sh('cat dvd/films/a open/dvd/films/a'), 'longer than at the scan'.repeat(2));
    await assert.rejects(box.sh('cat plain/dvd/films/a'), /Permission denied/);
    await assert.rejects(box.sh('echo x > dvd/films/a'), /Read-only/);

    await disk.unplug();
    const files = { dvd: 'dvd/films/a', open: 'open/dvd/films/a', plain: 'plain/dvd/films/a' };
    for (const [name, file] of Object.entries(files)) {
      await assert.rejects(box.sh(`cat ${file}`), /Permission denied/);
      const { stdout } = await box.alcove(['logs', name]);
      assert.match(stdout, /films\/a can't be opened: connect the disk dvd, which is kept at: attic, box 2/);
    }
    await box.until(async () => (await box.sh('stat -c %s dvd/films/a')) === '5\n');
  },
  { skip: withoutDisks() },
);

test('the playlistfs alias shows the names, modes, links and counts that PlaylistFS shows', async (box) => {
  fs.chmodSync(box.write('program'), 0o775);
  box.write('my.playlist', 'program\nlink\n');
  box.mkdir('mnt');
  await box.sh('ln -s nowhere link; touch -h -d @1234567890.123456789 link');
  const source = () => box.sh('findmnt -n -o SOURCE --mountpoint mnt');

  await box.alcove(['as', 'playlistfs', '--read-only', '-s', '../as/./typed', 'my.playlist', 'mnt']);
  assert.equal(await source(), 'my.playlist\n');
  const shown = await box.sh('stat -c %a mnt/program; readlink mnt/typed; stat -c %.9Y mnt/link; stat -f -c %c mnt');
  assert.equal(shown, '555\n../as/./typed\n1234567890.123456789\n4\n');
  await box.alcove(['unmount', 'mnt']);

  await box.alcove(['as', 'playlistfs', '--noexec', '-f', 'program', 'mnt']);
  assert.equal(await source(), 'playlistfs\n');
  assert.equal(await box.sh('stat -c %a mnt/program; ln -s x mnt/y; rm mnt/program; stat -f -c %c mnt'), '664\n3\n');
  await box.alcove(['unmount', 'mnt']);

  await box.alcove(['as', 'playlistfs', '--fsname', 'ëñ a,ro\\b', 'my.playlist', 'mnt']);
  assert.match(fs.readFileSync('/proc/mounts', 'utf8'), /^ëñ\\040a,ro\\134b \S+ fuse.alcove rw/m);
  const [{ pid, state }] = (await box.json(['status'])).resources;
  assert.equal(state, 'ready');
  process.kill(pid, 'SIGKILL');
  await box.alcove(['down']);
  assert.deepEqual(box.mounts(), []);
});

test.run();
