import fs from 'node:fs';
import { backingAt, placesOf } from '../../src/indexers/disks/backing.ts';
import { parseMountTable, readMountTable } from '../../src/base/mount-table.ts';
import { apply, headOf, pathsOf } from '../support/catalogs.js';
import { makeDisk, withoutDisks } from '../support/disks.js';
import { statusOf } from '../support/machine.js';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';

const skip = withoutDisks();

test(
  'update finds a bound disk at another mount point, even while another disk is at the usual one',
  async (box) => {
    const [disk, other] = [await makeDisk(box, 'A', { a: 'a' }), await makeDisk(box, 'B', { b: 'b' })];
    box.declare('Catalog', 'c', { source: await disk.plug('usb') });
    await apply(box);
    await disk.unplug();
    await other.plug('usb');
    await disk.plug('usb1');
    for (const name of ['one', 'two']) {
      box.write(`usb1/${name}`);
      await box.alcove(['update', 'c']);
    }
    assert.deepEqual(await pathsOf(box, 'c'), ['a', 'lost+found', 'one', 'two']);
    assert.deepEqual((await apply(box)).actions, []);
    await box.alcove(['update', 'c', '--force']);
    assert.deepEqual(await pathsOf(box, 'c'), ['b', 'lost+found']);

    box.declare('Catalog', 'c', { source: box.path('usb1') });
    assert.match((await apply(box)).waits, /another disk is at/);
  },
  { skip },
);

test(
  'a disk with the right UUID but another label and size is not taken for the same, and a new label is mentioned',
  async (box) => {
    const disk = await makeDisk(box, 'OLD', { a: 'a' });
    box.declare('Catalog', 'c', { source: await disk.plug('usb'), hash: 'md5' });
    await apply(box);
    await box.run('umount', [box.path('usb')]);
    await box.run('e2label', [disk.image, 'NEW']);
    await disk.plug('usb');
    assert.match((await box.alcove(['update', 'c'])).stdout, /now has the label "NEW", not "OLD"/);

    await box.run('umount', [box.path('usb')]);
    await box.run('mkfs.ext4', ['-qF', '-L', 'CLONE', '-U', disk.uuid, disk.image, '16M']);
    await disk.plug('usb');
    box.write('usb/a', 'b');
    assert.equal((await statusOf(box, 'c')).state, 'offline');
    assert.match((await box.alcove(['update', 'c'], { code: 1 })).stderr, /right UUID, but the label "CLONE".*size/);
    assert.match((await box.alcove(['verify', 'c'], { code: 2 })).stderr, /has its UUID, but the label "CLONE"/);
    await box.alcove(['update', 'c', '--force']);
    assert.equal((await statusOf(box, 'c')).state, 'ready');
  },
  { skip },
);

test(
  'a disk that is pulled out without being unmounted is offline',
  async (box) => {
    const disk = await makeDisk(box, 'A', { a: 'a' });
    const point = await disk.plug('usb');
    box.declare('Catalog', 'c', { source: point, location: 'attic' });
    await apply(box);
    await box.run('mount', ['-o', 'remount,ro', point]);
    fs.truncateSync(disk.image);
    await box.run('losetup', ['--set-capacity', readMountTable().find(({ path }) => path === point).source]);
    const { state, detail } = await statusOf(box, 'c');
    assert.equal(state, 'offline');
    assert.match(detail, /not connected.*attic/);
  },
  { skip: skip || without.programs('losetup') },
);

test(
  'a second disk in the same dock is scanned when it is added, and the same disk is not',
  async (box) => {
    const [first, second] = [await makeDisk(box, 'A', { a: 'a' }), await makeDisk(box, 'B', { b: 'b' })];
    box.mkdir('manifests');
    await box.alcove(['add', 'catalog', 'first', await first.plug('dock')]);
    await first.unplug();
    const { changes, waiting } = await box.json(['add', 'catalog', 'second', await second.plug('dock')]);
    assert.deepEqual([changes.map(({ action }) => action), waiting.map(({ name }) => name)], [['scan'], ['first']]);
    assert.deepEqual(await pathsOf(box, 'second'), ['b', 'lost+found']);
    assert.match((await box.alcove(['add', 'catalog', 'third', 'dock'])).stderr, /already catalogued as second/);
    assert.deepEqual(headOf(box, 'third').scans, []);
  },
  { skip },
);

test('in a git work tree add gives a catalog an export, and it says what a hash setting costs', async (box) => {
  const add = async (name, ...flags) => {
    box.write(`${name}/file`);
    return (await box.alcove(['add', 'catalog', name, name, ...flags])).stderr;
  };
  box.mkdir('manifests');
  assert.match(await add('plain'), /hash: none.*can't see rot/);
  await box.run('git', ['init', '-q', box.path('manifests')]);
  box.write('manifests/catalogs/taken.jsonl', 'not ours');
  assert.doesNotMatch(await add('taken', '--hash', 'sha256'), /hash/);
  assert.match(await add('private', '--hash', 'md5', '--no-export'), /other catalogs have sha256/);
  assert.deepEqual(await box.list('manifests/catalogs'), ['taken-2.jsonl', 'taken.jsonl']);
});

const STACKS = {
  bindfs: (disk, top) => ['bindfs', [disk, top]],
  mergerfs: (disk, top, box) => ['mergerfs', [`${disk}:${box.mkdir('spare')}`, top]],
  mount(disk, top, box) {
    return ['mount', ['-t', 'overlay', 'overlay', '-o', `lowerdir=${disk}:${box.mkdir('spare')}`, top]];
  },
};

for (const [program, commandOf] of Object.entries(STACKS)) {
  test(
    `a scan through ${program === 'mount' ? 'overlay' : program} records the disk underneath, and is offline without it`,
    async (box) => {
      const disk = await makeDisk(box, 'A', { 'photos/a': 'a' });
      await box.run(...commandOf(await disk.plug('usb'), box.mkdir('top'), box));
      box.declare('Catalog', 'top', { source: '../top/photos' });
      await apply(box);
      const [{ uuid, path }] = placesOf(headOf(box, 'top').scans[0].binding, 'a');
      assert.deepEqual({ uuid, path }, { uuid: disk.uuid, path: '/photos/a' });
      await disk.unplug();
      assert.equal((await statusOf(box, 'top')).state, 'offline');
    },
    { skip: skip || without.programs(program) },
  );
}

test('a mount table tells own, encrypted and unknown storage apart', () => {
  const mounts = parseMountTable(
    Buffer.from(
      [
        '1 0 0:1 / / rw - overlay overlay rw,lowerdir=/outside',
        '2 1 0:2 / /x/nas rw - nfs4 nas:/vol rw',
        '3 1 0:3 / /x/loop rw - nfs4 localhost:/x rw',
        '4 1 0:4 / /x/plain rw - fuse.gocryptfs /x/nas/vault rw',
        '5 1 0:5 / /x/odd rw - fuse.odd odd rw',
        '6 1 0:2 /photos /x/bound rw - nfs4 nas:/vol rw',
      ].join('\n'),
    ),
  );
  const places = backingAt('/x', mounts).map(({ at, label, path, encrypted, unknown }) =>
    [at, label, path, encrypted && 'encrypted', unknown && 'unknown'].filter(Boolean).join(' '),
  );
  assert.deepEqual(places, [
    'overlay /x',
    'bound nas:/vol /photos',
    'loop localhost:/x / unknown',
    'nas nas:/vol /',
    'odd odd / unknown',
    'plain nas:/vol /vault encrypted',
  ]);
});

test.run();
