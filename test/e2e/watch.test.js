import fs from 'node:fs';
import { join } from 'node:path';
import { changesOf, declarePlaylist, fingerprint, startWatch, statusOf, untilListed } from '../support/machine.js';
import { ALCOVE, manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

test('saved manifests and lists come into force, also by rename and in new folders', async (box) => {
  const [x, y] = ['x', 'y'].map((name) => box.write(`files/${name}`));
  const list = box.write('lists/a.playlist', x);
  const watch = startWatch(box, ['-f', 'later/manifests']);
  await watch.said(/no manifests at/);
  box.write('later/manifests/a.yaml', manifest('Playlist', 'a', { lists: list, mount: box.path('mnt/a') }));
  await untilListed(box, 'mnt/a', ['x']);
  for (const [text, names] of [
    [y, ['y']],
    [`${x}\n${y}`, ['x', 'y']],
  ]) {
    fs.renameSync(box.write('lists/draft', text), list);
    await untilListed(box, 'mnt/a', names);
  }
  box.write('later/manifests/new/deep/b.yaml', manifest('Playlist', 'b', { files: y, mount: box.path('mnt/b') }));
  await untilListed(box, 'mnt/b', ['y']);
  fs.rmSync(box.path('later/manifests/new'), { recursive: true });
  await watch.said(/- Playlist\/b {2}unmount {2}no longer declared/);
  assert.equal((await watch.stop()).code, 0);
  assert.deepEqual(await box.list('mnt/a'), ['x', 'y']);
});

test('a killed worker and a removed mount come back, with no mounts stacked', async (box) => {
  declarePlaylist(box, 'a', ['x']);
  startWatch(box);
  for (const harm of [(pid) => process.kill(pid, 'SIGKILL'), () => box.run('fusermount', ['-uz', 'mnt/a'])]) {
    const pid = await box.until(async () => (await statusOf(box, 'a')).pid);
    await harm(pid);
    await box.until(async () => ![pid, undefined].includes((await statusOf(box, 'a')).pid));
    assert.deepEqual([await box.list('mnt/a'), box.mounts().length], [['x'], 1]);
  }
  await box.until(() => box.processes().length === 2);
});

test('the last good manifests stay in force while the current ones are broken, also after a restart', async (box) => {
  declarePlaylist(box, 'a', ['x']);
  const args = ['--status-file', 'manifests/STATUS.txt'];
  const statusText = () => fs.readFileSync(box.path('manifests/STATUS.txt'), 'utf8');
  const first = startWatch(box, args);
  await box.until(() => statusText() === 'Alcove: all is well.\r\n');
  box.write('manifests/a.yaml', 'kind: [');
  await first.said(/a.yaml:1:\d+: error[^]*/);
  await first.stop();
  await box.run('fusermount', ['-uz', 'mnt/a']);
  startWatch(box, args);
  await untilListed(box, 'mnt/a', ['x']);
  assert.match((await box.alcove(['status'])).stdout, /last good manifests stay in force[^]*a.yaml:1/);
  assert.match(statusText(), /a.yaml:1:\d+: [^]*kind: \[\r\n/);
  declarePlaylist(box, 'a', ['y']);
  await untilListed(box, 'mnt/a', ['y']);
  await box.until(() => statusText().includes('all is well'));
});

test('a due refresh rescans, and a query follows', async (box) => {
  box.write('tree/one.txt');
  box.declare('Database', 'tree', { dirs: box.path('tree'), refresh: '1s' });
  box.declare('Playlist', 'all', { query: { in: 'tree' }, mount: box.path('mnt') });
  startWatch(box);
  await untilListed(box, 'mnt', ['one.txt']);
  box.write('tree/two.txt');
  await untilListed(box, 'mnt', ['one.txt', 'two.txt']);
});

test('a failure is logged once and retried, and the others go on', async (box) => {
  declarePlaylist(box, 'a', ['x']);
  declarePlaylist(box, 'b', ['y']);
  const obstacle = box.write('mnt/a/in-the-way');
  const watch = startWatch(box);
  await untilListed(box, 'mnt/b', ['y']);
  await watch.said(/not empty/);
  declarePlaylist(box, 'b', ['z']);
  await untilListed(box, 'mnt/b', ['z']);
  fs.rmSync(obstacle);
  await untilListed(box, 'mnt/a', ['x']);
  assert.equal(watch.log().match(/not empty/g).length, 1);
});

test('watch respects the hold that down leaves, until the next apply', async (box) => {
  declarePlaylist(box, 'a', ['x']);
  const watch = startWatch(box);
  await watch.said(/Playlist\/a {2}mount/);
  await box.alcove(['down', 'a']);
  declarePlaylist(box, 'b', ['y']);
  await watch.said(/Playlist\/b {2}mount/);
  assert.equal((await statusOf(box, 'a')).state, 'stopped');
  assert.deepEqual(await changesOf(box, ['apply']), ['mount Playlist/a']);
  await box.run('fusermount', ['-uz', 'mnt/a']);
  await untilListed(box, 'mnt/a', ['x']);
});

test("watch leaves another folder's and one-off mounts alone, and a second watch of its folder is refused", async (box) => {
  declarePlaylist(box, 'a', ['x']);
  box.write('other/b.yaml', manifest('Playlist', 'b', { files: box.path('files/x'), mount: box.path('mnt/b') }));
  const watch = startWatch(box);
  await watch.said(/Playlist\/a {2}mount/);
  await box.alcove(['apply', '-f', 'other']);
  await box.alcove(['mount', 'playlist', 'files/x', 'mnt/once']);
  await box.alcove(['add', 'playlist', 'c', 'files/x', '--mount', 'mnt/c']);
  declarePlaylist(box, 'a', ['y']);
  await untilListed(box, 'mnt/a', ['y']);
  assert.equal(box.mounts().length, 4);
  assert.doesNotMatch(watch.log(), /unmount/);
  assert.match((await box.alcove(['watch'], { code: 1 })).stderr, /being watched already/);
});

test('watch prunes nothing after the host name has changed', async (box) => {
  declarePlaylist(box, 'a', ['x'], {}, { hosts: 'desk' });
  declarePlaylist(box, 'b', ['y']);
  await box.alcove(['apply']);
  const env = { ALCOVE_HOST: 'localhost' };
  await startWatch(box, [], { env }).said(/Playlist\/a {2}wait {2}not pruned: the host name changed/);
  assert.equal(box.mounts().length, 2);
  assert.deepEqual(await changesOf(box, ['apply'], { env }), ['unmount Playlist/a']);
});

test('a worker of another version is replaced', async (box) => {
  declarePlaylist(box, 'a', ['x']);
  const root = join(ALCOVE, '../../..');
  for (const name of ['dist', 'package.json']) fs.cpSync(join(root, name), box.path('old', name), { recursive: true });
  fs.symlinkSync(join(root, 'node_modules'), box.path('old/node_modules'));
  box.write('old/dist/version', '0.0.1\n');
  await box.run(process.execPath, ['old/dist/bin/alcove.cjs', 'apply']);
  await startWatch(box).said(/remount {2}its worker is of version 0.0.1/);
  assert.deepEqual([await box.list('mnt/a'), box.mounts().length], [['x'], 1]);
});

test('SIGHUP starts a pass, and a pass with nothing to do writes nothing', async (box) => {
  // A file that goes shows that a pass has run. One that came would be recorded, which is a write.
  const going = box.write('files/going');
  declarePlaylist(box, 'a', [], { files: [box.write('files/x'), going] });
  const watch = startWatch(box);
  await watch.said(/Playlist\/a +mount/);
  await box.until(() => fs.readdirSync(box.path('data/playlists')).some((name) => name.endsWith('.entries')));
  const before = await fingerprint(box, 'data');
  fs.rmSync(going);
  watch.kill('SIGHUP');
  await untilListed(box, 'mnt/a', ['x']);
  assert.equal(await fingerprint(box, 'data'), before);
});

test('resources go with a link to the manifests, wherever it points, and stay in force while it dangles', async (box) => {
  const release = (name) => {
    box.write(
      `${name}/a.yaml`,
      manifest('Playlist', 'a', { files: box.write(`files/${name}`), mount: box.path('mnt') }),
    );
    fs.symlinkSync(name, box.path('next'));
    fs.renameSync(box.path('next'), box.path('current'));
  };
  const args = ['-f', 'current'];
  release('one');
  const first = startWatch(box, args);
  await untilListed(box, 'mnt', ['one']);
  release('two');
  await untilListed(box, 'mnt', ['two']);
  assert.deepEqual((await box.json(['status'])).sources, [{ source: box.path('two'), watcher: first.pid }]);
  await first.stop();
  release('three');
  assert.deepEqual(await changesOf(box, ['apply', ...args]), ['reload Playlist/a']);
  fs.rmSync(box.path('three'), { recursive: true });
  await box.run('fusermount', ['-uz', 'mnt']);
  startWatch(box, args);
  await untilListed(box, 'mnt', ['three']);
});

test('a namesIn folder is not walked at every pass, but is at SIGHUP', async (box) => {
  box.write('roms/sub/A (USA).nes');
  box.declare('FacetImport', 'tags', { collection: 'roms', namesIn: box.path('roms') });
  const watch = startWatch(box);
  await watch.said(/tags {2}import {2}new/);
  box.write('roms/sub/B (Japan).nes');
  declarePlaylist(box, 'a', ['x']);
  await watch.said(/Playlist\/a {2}mount/);
  assert.doesNotMatch(watch.log(), /roms changed/);
  watch.kill('SIGHUP');
  await watch.said(/import {2}roms changed/);
});

test.run();
