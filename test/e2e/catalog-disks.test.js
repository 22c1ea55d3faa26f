import fs from 'node:fs';
import { locateCatalog } from '../../src/indexers/disks/locate.ts';
import { apply, entriesOf, headOf, pathsOf } from '../support/catalogs.js';
import { makeDisk, mountTmpfs, withoutDisks } from '../support/disks.js';
import { statusOf } from '../support/machine.js';
import { without } from '../support/needs.js';
import { ALCOVE } from '../support/sandbox.js';
import { assert, test } from '../support/test.js';

const skip = withoutDisks();
const PHOTOS = { 'photos/a.jpg': 'a', 'photos/b.jpg': 'bb' };
const ALL = ['lost+found', 'photos', 'photos/a.jpg', 'photos/b.jpg'];

test(
  'an unplugged disk, an empty mount point and another disk in its place each leave the catalog whole',
  async (box) => {
    const [disk, twin] = [
      await makeDisk(box, 'BACKUP', PHOTOS),
      await makeDisk(box, 'BACKUP', { ...PHOTOS, other: '' }),
    ];
    box.declare('Catalog', 'backup', { source: '../media', refresh: 'onConnect' });
    assert.match((await apply(box)).waits, /^disk not connected$/);
    box.mkdir('media');
    assert.match((await apply(box)).waits, /media is empty/);
    await disk.plug('media');
    assert.deepEqual((await apply(box)).actions, ['scan']);
    const [scan] = headOf(box, 'backup').scans;
    assert.equal(scan.binding.uuid, disk.uuid);
    assert.ok(scan.free > 0 && scan.free < scan.total && scan.total < 8 * 2 ** 20);

    const staysOffline = async (why) => {
      assert.deepEqual((await apply(box)).actions, []);
      const { state, detail } = await statusOf(box, 'backup');
      assert.equal(state, 'offline');
      assert.match(detail, why);
      await box.alcove(['update']);
      assert.match((await box.alcove(['update', 'backup'], { code: 1 })).stderr, why);
      assert.deepEqual(headOf(box, 'backup').scans, [scan]);
      assert.equal(locateCatalog(headOf(box, 'backup')), undefined);
    };
    await disk.unplug();
    await staysOffline(/disk not connected: .* is empty; the catalog is kept/);
    await box.alcove(['update', 'backup', '--force'], { code: 1 });
    box.write('media/stray');
    await staysOffline(/nothing is mounted at/);
    await twin.plug('media');
    await staysOffline(new RegExp(`another disk is at .*${twin.uuid}.*not .*${disk.uuid}`));

    await box.alcove(['update', 'backup', '--force']);
    assert.equal(headOf(box, 'backup').scans[0].binding.uuid, twin.uuid);
    assert.deepEqual(await pathsOf(box, 'backup', 1), ALL);
  },
  { skip },
);

test(
  'a disk is found by its UUID or label wherever it is mounted, and onConnect scans once a connection',
  async (box) => {
    const disk = await makeDisk(box, 'Mes vidéos', PHOTOS);
    box.declare('Catalog', 'by-uuid', { source: { uuid: disk.uuid.toUpperCase() }, refresh: 'onConnect' });
    box.declare('Catalog', 'by-label', { source: { label: 'Mes vidéos', path: 'photos' } });
    await disk.plug('here');
    await apply(box);
    assert.deepEqual(await pathsOf(box, 'by-uuid'), ALL);
    assert.deepEqual(await pathsOf(box, 'by-label'), ['a.jpg', 'b.jpg']);
    box.write('here/photos/c.jpg');
    assert.deepEqual((await apply(box)).actions, []);

    for (const at of ['here', 'else where']) {
      await disk.unplug();
      await disk.plug(at);
      assert.deepEqual(
        (await apply(box)).changes.map(({ name, reason }) => [name, reason]),
        [['by-uuid', 'its disk was connected']],
      );
      assert.deepEqual((await apply(box)).actions, []);
    }
    assert.equal(locateCatalog(headOf(box, 'by-label')), box.path('else where/photos'));
    assert.equal(headOf(box, 'by-uuid').scans.length, 2);
  },
  { skip },
);

test(
  'an ordinary user finds a disk by UUID, and keeps what is in a folder that has become unreadable',
  async (box) => {
    const disk = await makeDisk(box, 'USER', { ...PHOTOS, 'half/seen': '1', secret: 's' });
    await disk.plug('media');
    await box.run('chmod', ['-R', 'a+rX', box.path('media')]);
    fs.chmodSync(box.path('media/secret'), 0o600);
    box.declare('Catalog', 'mine', { source: { uuid: disk.uuid }, hash: 'md5' });
    fs.chmodSync(box.dir, 0o777);
    const user = (args) =>
      box.run('setpriv', ['--reuid=65534', '--regid=65534', '--clear-groups', process.execPath, ALCOVE, ...args]);
    assert.match((await user(['apply'])).stderr, /secret: not hashed: permission denied/);
    const before = await entriesOf(box, 'mine');
    await user(['update', 'mine']);
    assert.equal(headOf(box, 'mine').scans.length, 1);

    fs.chmodSync(box.path('media/photos'), 0o700);
    fs.chmodSync(box.path('media/half'), 0o744);
    const { stderr } = await user(['update', 'mine']);
    assert.match(stderr, /photos: permission denied; what was known of it is kept/);
    const files = (entries) => entries.filter(({ type }) => type === 'file');
    assert.deepEqual(files(await entriesOf(box, 'mine')), files(before));
    assert.equal(files(before).length, 4);
  },
  { skip: skip || without.programs('setpriv') || withoutSharedInstall() },
);

function withoutSharedInstall() {
  const { status } = process
    .getBuiltinModule('node:child_process')
    .spawnSync('setpriv', ['--reuid=65534', '--regid=65534', '--clear-groups', process.execPath, ALCOVE, '--version']);
  return status !== 0 && 'needs a Node and a checkout that other users may read';
}

test(
  'an absent nested mount keeps its entries, also when its mount point has gone, until an update with --force',
  async (box) => {
    await mountTmpfs(box, 'top', { a: '', b: '', c: '', 'disks/.keep': '' });
    fs.rmSync(box.path('top/disks/.keep'));
    await mountTmpfs(box, 'top/disks/inner', { 'x/y': 'y' });
    box.declare('Catalog', 'top', { source: '../top' });
    await apply(box);
    const all = await pathsOf(box, 'top');
    assert.ok(all.includes('disks/inner/x/y'));
    await box.run('umount', [box.path('top/disks/inner')]);
    assert.match((await box.alcove(['update', 'top'])).stderr, /disks\/inner: nothing is mounted there now/);
    assert.equal(headOf(box, 'top').scans.length, 1);
    fs.rmSync(box.path('top/disks'), { recursive: true });
    await box.alcove(['update', 'top']);
    await box.alcove(['update', 'top']);
    assert.deepEqual(await pathsOf(box, 'top'), all);
    await box.alcove(['update', 'top', '--force']);
    assert.deepEqual(await pathsOf(box, 'top'), ['a', 'b', 'c']);
  },
  { skip: without.root() },
);

/** The bytes of hashes that a scan has noted so far. */
function journalled(box, name) {
  const { folder } = headOf(box, name);
  return fs
    .readdirSync(folder)
    .filter((file) => file.endsWith('.hashes'))
    .map((file) => fs.readFileSync(`${folder}/${file}`, 'utf8'))
    .join('');
}

/** Starts a scan that hashes `new` and then stays busy with a sparse file for far longer than any test runs. */
async function startEndlessScan(box, args) {
  box.write('media/new', 'fresh');
  fs.truncateSync(box.write('media/zeros'), 2 ** 39);
  const child = box.start(process.execPath, [ALCOVE, ...args]);
  await box.until(() => journalled(box, 'backup').includes('"new"'));
  return child;
}

test(
  'a disk that is unplugged during a scan loses nothing, and the catalog says why it waits',
  async (box) => {
    const disk = await makeDisk(box, 'BACKUP', PHOTOS);
    await disk.plug('media');
    box.declare('Catalog', 'backup', { source: '../media' });
    await apply(box);
    const { scans } = headOf(box, 'backup');
    box.declare('Catalog', 'backup', { source: '../media', hash: 'md5' });
    const zeros = fs.openSync(box.write('media/zeros'), 'r+');
    const child = await startEndlessScan(box, ['apply']);
    await disk.unplug();
    fs.ftruncateSync(zeros, 0);
    fs.closeSync(zeros);
    const { code, stdout } = await child.done;
    assert.equal(code, 0);
    assert.match(stdout, /wait +disk not connected/);
    assert.doesNotMatch(stdout, /scan/);
    assert.deepEqual(headOf(box, 'backup').scans, scans);
    assert.deepEqual(await pathsOf(box, 'backup'), ALL);
  },
  { skip },
);

test('a scan that is killed loses nothing, and the next does not hash again what was hashed', async (box) => {
  box.write('media/old', 'old');
  box.declare('Catalog', 'backup', { source: '../media', hash: 'md5' });
  await apply(box);
  const { scans, folder } = headOf(box, 'backup');
  const child = await startEndlessScan(box, ['update', 'backup']);
  for (const pid of box.processes()) process.kill(pid, 'SIGKILL');
  await child.done;
  await box.until(() => box.processes().length === 0);
  assert.deepEqual(headOf(box, 'backup').scans, scans);

  // Other contents under the same size and time show whether the file is read again.
  await box.run('sh', [
    '-c',
    'touch -r media/new time && printf other > media/new && touch -r time media/new && rm media/zeros',
  ]);
  await box.alcove(['update', 'backup']);
  assert.equal((await entriesOf(box, 'backup'))[0].hash, process.getBuiltinModule('node:crypto').hash('md5', 'fresh'));
  assert.deepEqual(
    fs.readdirSync(folder).filter((name) => !name.endsWith('.db')),
    ['head.json', 'spare.json'],
  );
});

test(
  'catalogs that share a source wait to be bound, each to its own disc',
  async (box) => {
    const discs = [await makeDisk(box, 'DVD', { one: '' }), await makeDisk(box, 'DVD', { two: '' })];
    for (const name of ['dvd-1', 'dvd-2']) box.declare('Catalog', name, { source: '../drive' });
    await discs[0].plug('drive');
    assert.equal((await apply(box)).waits.match(/shares its source/g).length, 2);
    await box.alcove(['update']);
    assert.deepEqual(headOf(box, 'dvd-1').scans, []);
    await box.alcove(['update', 'dvd-1']);
    await discs[0].unplug();
    await discs[1].plug('drive');
    await box.alcove(['update', 'dvd-2']);
    await box.alcove(['update']);
    assert.deepEqual(
      [await pathsOf(box, 'dvd-1'), await pathsOf(box, 'dvd-2')],
      [
        ['lost+found', 'one'],
        ['lost+found', 'two'],
      ],
    );
  },
  { skip },
);

test.run();
