import fs from 'node:fs';
import { changesOf, declarePlaylist, fingerprint, statusOf, untilListed } from '../support/machine.js';
import { without } from '../support/needs.js';
import { cannotBeOrdinaryUser, ordinaryUser } from '../support/ordinary-user.js';
import { ALCOVE, manifest } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

function declareMusic(box) {
  box.write('home/Music/one.flac', '1');
  box.declare('Database', 'music', { dirs: '~/Music' });
  box.declare('Playlist', 'flac', { query: { in: 'music', patterns: 'flac$' }, mount: '~/Alcove/flac' });
}

test('apply gives an index and a mount; a second does nothing and writes nothing', async (box) => {
  declareMusic(box);
  assert.deepEqual(await changesOf(box, ['plan', '--detailed-exitcode'], { code: 2 }), [
    'index Database/music',
    'mount Playlist/flac',
  ]);
  assert.equal(fs.existsSync(box.path('data')), false);
  assert.deepEqual(await changesOf(box, ['apply']), ['index Database/music', 'mount Playlist/flac']);
  assert.deepEqual(await box.list('home/Alcove/flac'), ['one.flac']);
  assert.equal((await box.alcove(['find', 'one'])).stdout, `${box.path('home/Music/one.flac')}\n`);

  const before = await fingerprint(box, 'data', 'run');
  const texts = ['music', 'flac'].map((name) => fs.readFileSync(box.path(`manifests/${name}.yaml`), 'utf8'));
  fs.rmSync(box.path('manifests/flac.yaml'));
  box.write('manifests/music.yaml', `# Moved into one file.\n${texts.toReversed().join('---\n')}`);
  assert.equal((await box.alcove(['apply'])).stdout, 'Nothing to do\n');
  await box.alcove(['plan', '--detailed-exitcode']);
  assert.equal(await fingerprint(box, 'data', 'run'), before);
});

test('update rescans, and a view of another source follows', async (box) => {
  declareMusic(box);
  box.write('other/all.yaml', manifest('Playlist', 'all', { query: { in: 'music' }, mount: '~/all' }));
  await box.alcove(['apply']);
  await box.alcove(['apply', '-f', 'other']);
  box.write('home/Music/two.flac', '2');
  assert.deepEqual(await changesOf(box, ['update']), [
    'index Database/music',
    'reload Playlist/all',
    'reload Playlist/flac',
  ]);
  await untilListed(box, 'home/all', ['one.flac', 'two.flac']);
  assert.match(
    (await box.alcove(['update', 'musik'], { code: 1 })).stderr,
    /no resource is named "musik"\n.*Did you mean "music"/,
  );
});

test('a view of all indexes is emptied when the last one goes', async (box) => {
  box.write('home/Music/one.flac');
  await box.alcove(['add', 'database', 'music', 'home/Music']);
  await box.alcove(['mount', 'playlist', 'all', '--set', 'query=flac']);
  assert.deepEqual(await box.list('all'), ['one.flac']);
  await box.alcove(['rm', 'music']);
  assert.deepEqual(await box.list('all'), []);
});

test('deleting a manifest unmounts it, removes the folders that Alcove made, and touches no original', async (box) => {
  declarePlaylist(box, 'a', ['x']);
  declarePlaylist(box, 'b', ['y'], { mount: box.mkdir('mine') });
  box.declare('FileType', 'raw', { extensions: 'nef' });
  await box.alcove(['apply']);
  const originals = await fingerprint(box, 'files');
  for (const name of 'ab') fs.rmSync(box.path(`manifests/${name}.yaml`));
  assert.deepEqual(await changesOf(box, ['apply']), ['unmount Playlist/a', 'unmount Playlist/b']);
  assert.deepEqual([box.mounts(), fs.existsSync(box.path('mnt')), fs.existsSync(box.path('mine'))], [[], false, true]);
  assert.equal(await fingerprint(box, 'files'), originals);
  await box.until(() => box.processes().length === 0);
});

test('a missing or empty folder prunes nothing without --force', async (box) => {
  declarePlaylist(box, 'a', ['x']);
  await box.alcove(['apply']);
  fs.rmSync(box.path('manifests/a.yaml'));
  assert.match((await box.alcove(['apply'])).stdout, /! Playlist\/a +wait +not pruned: .*--force/);
  fs.rmdirSync(box.path('manifests'));
  assert.match(
    (await box.alcove(['apply', '-f', 'manifests'], { code: 1 })).stderr,
    /no manifests at .*\n.*Nothing was pruned/,
  );
  assert.equal(box.mounts().length, 1);
  assert.deepEqual(await changesOf(box, ['apply', '-f', 'manifests', '--force']), ['unmount Playlist/a']);
});

test('a killed or stopped worker is mended by the next apply, with no mount stacked', async (box) => {
  declarePlaylist(box, 'a', ['x']);
  await box.alcove(['apply']);
  for (const signal of ['SIGKILL', 'SIGSTOP']) {
    process.kill((await statusOf(box, 'a')).pid, signal);
    if (signal === 'SIGKILL') await box.until(async () => (await statusOf(box, 'a')).detail === 'its worker died');
    assert.deepEqual(await changesOf(box, ['apply']), ['remount Playlist/a']);
    assert.deepEqual([await box.list('mnt/a'), box.mounts().length], [['x'], 1]);
  }
  await box.until(() => box.processes().length === 1);
});

test('a typo in one manifest is pointed at, and changes nothing', async (box) => {
  declarePlaylist(box, 'a', ['x']);
  await box.alcove(['apply']);
  const before = await fingerprint(box, 'data');
  fs.rmSync(box.path('manifests/a.yaml'));
  box.declare('Database', 'b', { dirs: '/', ignoreHiden: true });
  const { stderr } = await box.alcove(['apply'], { code: 1 });
  assert.deepEqual(stderr.split('\n').slice(0, 4), [
    'manifests/b.yaml:7:3: error: unknown key "ignoreHiden" in spec',
    '  7 |   ignoreHiden: true',
    '    |   ^^^^^^^^^^^',
    '  Did you mean "ignoreHidden"?',
  ]);
  const [error] = (await box.json(['validate'], { code: 1 })).errors;
  assert.deepEqual([error.file, error.line, error.column], [box.path('manifests/b.yaml'), 7, 3]);
  assert.deepEqual([await fingerprint(box, 'data'), await box.list('mnt/a')], [before, ['x']]);
});

test("one resource's failure stays its own, and status says why", async (box) => {
  declarePlaylist(box, 'full', ['x']);
  box.write('mnt/full/precious', 'mine');
  declarePlaylist(box, 'good', ['y']);
  const { errors, changes } = await box.json(['apply'], { code: 1 });
  assert.deepEqual(
    errors.map(({ name, code }) => [name, code]),
    [['full', 'refused']],
  );
  assert.ok(changes.some(({ name, action }) => name === 'good' && action === 'mount'));
  assert.match((await box.alcove(['status'])).stdout, /Playlist\/full +failed .*not empty.*\nPlaylist\/good +ready/);
  assert.deepEqual(await box.list('mnt/full'), ['precious']);
});

test('two mounts can swap their folders in one apply', async (box) => {
  for (const [a, b] of [
    ['one', 'two'],
    ['two', 'one'],
  ]) {
    declarePlaylist(box, 'a', ['x'], { mount: box.path(a) });
    declarePlaylist(box, 'b', ['y'], { mount: box.path(b) });
    await box.alcove(['apply']);
    assert.deepEqual([await box.list(a), await box.list(b), box.mounts().length], [['x'], ['y'], 2]);
  }
});

test('mounts that would move onto one that stays are refused by plan, and stay where they are', async (box) => {
  box.write('other/c.yaml', manifest('Playlist', 'c', { files: box.write('z'), mount: box.path('mnt/c') }));
  await box.alcove(['apply', '-f', 'other']);
  declarePlaylist(box, 'a', ['x']);
  declarePlaylist(box, 'b', [], { files: [box.write('y'), box.path('missing')] });
  await box.alcove(['apply']);
  declarePlaylist(box, 'a', ['x'], { mount: box.path('mnt/b') });
  declarePlaylist(box, 'b', ['y'], { mount: box.path('mnt/c') });
  const planned = await box.json(['plan'], { code: 1 });
  assert.deepEqual(
    planned.errors.map(({ message }) => message.split(': ')[1]),
    ['Playlist/b is mounted there', 'Playlist/c is mounted there'],
  );
  const { stdout, stderr } = await box.alcove(['apply', '--json'], { code: 1 });
  assert.deepEqual(JSON.parse(stdout), planned);
  assert.doesNotMatch(stderr, /warning/);
  assert.deepEqual([await box.list('mnt/a'), await box.list('mnt/b')], [['x'], ['y']]);
});

test('a bad pattern is reported together with a typo in another manifest, and a name that may be in that one is not', async (box) => {
  box.declare('Database', 'music', { dir: '~' });
  box.declare('Playlist', 'mix', { query: { in: 'music', patterns: '(' }, mount: '~/mix' });
  const messages = (await box.json(['validate'], { code: 1 })).errors.map(({ message }) => message);
  assert.deepEqual(messages, ['"(" is not a regex: unterminated group', 'unknown key "dir" in spec']);
});

test('a database whose folder was absent is scanned once that has files, unless its refresh is manual', async (box) => {
  box.declare('Database', 'usb', { dirs: '~/usb' });
  box.declare('Database', 'byhand', { dirs: '~/usb', refresh: 'manual' });
  assert.match((await box.alcove(['apply'])).stderr, /usb: no such file or folder/);
  assert.deepEqual(await changesOf(box, ['apply']), []);
  const file = box.write('home/usb/song');
  assert.deepEqual(await changesOf(box, ['apply']), ['index Database/usb']);
  assert.equal((await box.alcove(['find', 'song$'])).stdout, `${file}\n`);
  assert.deepEqual([(await statusOf(box, 'usb')).warnings, await changesOf(box, ['apply'])], [undefined, []]);
});

test(
  'a disk that comes back below a database is scanned by the next apply',
  async (box) => {
    const plugIn = async (name) => {
      await box.run('mount', ['-t', 'tmpfs', 'tmpfs', box.mkdir('home/media/disk')]);
      return box.write(`home/media/disk/${name}`);
    };
    box.declare('Database', 'media', { dirs: '~/media' });
    await plugIn('old');
    await box.alcove(['apply']);
    await box.run('umount', [box.path('home/media/disk')]);
    assert.match((await box.alcove(['update'])).stderr, /nothing is mounted there/);
    assert.deepEqual(await changesOf(box, ['apply']), []);
    const file = await plugIn('new');
    assert.deepEqual(await changesOf(box, ['apply']), ['index Database/media']);
    assert.equal((await box.alcove(['find', 'disk/'])).stdout, `${file}\n`);
  },
  { skip: without.root() },
);

test('update says why it does not rescan what it is given', async (box) => {
  box.declare('Database', 'idle', { dirs: '~' }, { suspend: true });
  box.declare('FileType', 'raw', { extensions: 'nef' });
  await box.alcove(['apply']);
  assert.match((await box.alcove(['update', 'idle'])).stdout, /^! Database\/idle +wait +it is suspended/);
  assert.match((await box.alcove(['update', 'raw'], { code: 1 })).stderr, /FileType\/raw has nothing to rescan/);
  assert.match((await box.alcove(['update', 'idle', '--source', '.'], { code: 2 })).stderr, /is for a catalog/);
});

test('apply reports a rename as plan does', async (box) => {
  declareMusic(box);
  await box.alcove(['apply']);
  fs.rmSync(box.path('manifests/music.yaml'));
  box.declare('Database', 'songs', { dirs: '~/Music' }, { renamedFrom: 'music' });
  box.declare('Playlist', 'flac', { query: { in: 'songs', patterns: 'flac$' }, mount: '~/Alcove/flac' });
  const planned = (await box.alcove(['plan'])).stdout;
  assert.match(planned, /rename +was music\n.*reload +query.in changed\n2 changes/);
  assert.equal((await box.alcove(['apply'])).stdout, planned);
});

test('renamedFrom carries an index over without a scan', async (box) => {
  declareMusic(box);
  await box.alcove(['apply']);
  fs.rmSync(box.path('manifests/music.yaml'));
  fs.rmSync(box.path('manifests/flac.yaml'));
  fs.rmSync(box.path('home/Music/one.flac'));
  box.declare('Database', 'songs', { dirs: '~/Music' }, { renamedFrom: 'music' });
  assert.ok((await changesOf(box, ['apply'])).includes('rename Database/songs'));
  assert.equal((await box.alcove(['find', '-c', '--in', 'songs', 'one'])).stdout, '1\n');
  assert.deepEqual(
    (await box.json(['status'])).resources.map(({ name }) => name),
    ['songs'],
  );
  assert.deepEqual(await changesOf(box, ['apply']), []);
});

test('down unmounts and keeps the data, and apply brings it back', async (box) => {
  declareMusic(box);
  await box.alcove(['apply']);
  assert.deepEqual(await changesOf(box, ['down']), ['unmount Playlist/flac']);
  assert.deepEqual(
    (await box.json(['status'])).resources.map(({ state }) => state),
    ['ready', 'stopped'],
  );
  await box.until(() => box.processes().length === 0);
  assert.deepEqual(await changesOf(box, ['apply']), ['mount Playlist/flac']);
  assert.match((await box.alcove(['logs', 'flac'])).stdout, /unmount: taken down/);
});

test('after the inventory is lost, apply finds its mounts and indexes in place, and down finds the rest', async (box) => {
  declareMusic(box);
  declarePlaylist(box, 'extra', ['x']);
  await box.alcove(['apply']);
  const { pid } = await statusOf(box, 'flac');
  box.write('data/inventory.json', '{"format":1,"da');
  fs.rmSync(box.path('manifests/extra.yaml'));
  assert.deepEqual(await changesOf(box, ['apply']), ['record Database/music', 'record Playlist/flac']);
  assert.deepEqual([(await statusOf(box, 'flac')).pid, (await statusOf(box, 'extra')).state], [pid, 'orphaned']);
  assert.deepEqual(await changesOf(box, ['down', 'extra']), ['unmount Playlist/extra']);
});

test('an inventory of a newer format is refused by name, and left as it is', async (box) => {
  declareMusic(box);
  const file = box.write('data/inventory.json', '{"format":99,"data":{}}');
  assert.match((await box.alcove(['apply'], { code: 1 })).stderr, /inventory.json has format 99/);
  assert.equal(fs.readFileSync(file, 'utf8'), '{"format":99,"data":{}}');
});

test('init writes manifests that apply, and later commands find their folder', async (box) => {
  box.write('home/Music/song.mp3', 'la');
  await box.alcove(['init', 'home/alcove']);
  const text = fs.readFileSync(box.path('home/alcove/home.yaml'), 'utf8');
  assert.ok(fs.existsSync(box.path('home/alcove', /^# yaml-language-server: \$schema=(.*)/.exec(text)[1])));
  await box.alcove(['apply']);
  assert.deepEqual(await box.list('home/Alcove/music'), ['song.mp3']);
  assert.match((await box.alcove(['init'])).stdout, /has manifests already/);
});

test('the starter manifests of npm start apply', async (box) => {
  await box.alcove(['apply', '-f', new URL('../../manifests', import.meta.url).pathname]);
  assert.notDeepEqual(await box.list('home/Alcove/licences'), []);
});

test(
  'it works for an ordinary user',
  async (box) => {
    declareMusic(box);
    const user = await ordinaryUser(box);
    await user.run(process.execPath, [ALCOVE, 'apply']);
    assert.equal((await user.run('cat', ['home/Alcove/flac/one.flac'])).stdout, '1');
    await user.run(process.execPath, [ALCOVE, 'down']);
    assert.deepEqual(user.mounts(), []);
  },
  { skip: cannotBeOrdinaryUser() },
);

test(
  'without FUSE, indexes and find work, and doctor says what is missing',
  async (box) => {
    declareMusic(box);
    const script = 'mount -t tmpfs tmpfs /dev && mknod /dev/null c 1 3 && exec "$@"';
    const bare = (args, code) =>
      box.run('unshare', ['-m', 'sh', '-c', script, 'sh', process.execPath, ALCOVE, ...args], { code });
    assert.match((await bare(['apply'], 1)).stderr, /Playlist\/flac: \/dev\/fuse can't be opened/);
    assert.equal((await bare(['find', '-c', 'one'], 0)).stdout, '1\n');
    assert.match((await bare(['doctor'], 1)).stdout, /mounts +missing +\/dev\/fuse .*modprobe fuse/);
  },
  { skip: without.root() || without.programs('unshare') },
);

test('a manifest that was applied before is still placed in a fault, and is read anew after an edit or a move', async (box) => {
  box.write('one/x');
  box.write('two/y');
  box.declare('Database', 'first', { dirs: '~/../one' });
  await box.alcove(['apply']);
  box.write('manifests/second.yaml', manifest('Database', 'first', { dirs: '../two' }));
  assert.match((await box.alcove(['apply'], { code: 1 })).stderr, /already declared at \S*first\.yaml:4/);

  fs.rmSync(box.path('manifests/second.yaml'));
  box.declare('Database', 'first', { dirs: '~/../two' });
  await box.alcove(['apply']);
  assert.equal((await box.alcove(['find', '/y$'])).stdout, `${box.path('two/y')}\n`);
  box.write('other/two/y');
  await box.alcove(['apply'], { env: { HOME: box.mkdir('other/home') } });
  assert.equal((await box.alcove(['find', '/y$'])).stdout, `${box.path('other/two/y')}\n`);
});

test.run();
