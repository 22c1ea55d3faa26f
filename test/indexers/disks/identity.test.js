import { readMountTable } from '../../../src/base/mount-table.ts';
import { fsidFromUuid, isSameDisk, namesFromUdev } from '../../../src/indexers/disks/identity.ts';
import { bindingAt, isSameBinding, locateBinding } from '../../../src/indexers/disks/locate.ts';
import { makeDisk, mountTmpfs, withoutDisks } from '../../support/disks.js';
import { without } from '../../support/needs.js';
import { assert, test } from '../../support/test.js';

test("udev's record gives the UUID, and the label with its escapes undone", () => {
  const record =
    'S:disk/by-label/x\nE:ID_FS_LABEL=My_Disk\nE:ID_FS_LABEL_ENC=My\\x20Disk\\x2f\xc3\xa9\nE:ID_FS_UUID_ENC=1A2B-3C4D\n';
  assert.deepEqual(namesFromUdev(record), { uuid: '1A2B-3C4D', label: 'My Disk/é' });
  assert.equal(namesFromUdev('E:ID_PART_TABLE_TYPE=gpt\n'), undefined);
});

test('a disk is known by its UUID, else by its label and size', () => {
  const disk = { type: 'ntfs3', label: 'A', size: 10 };
  assert.ok(isSameDisk({ ...disk, uuid: 'ab' }, { type: 'fuseblk', label: 'relabelled', size: 20, uuid: 'AB' }));
  assert.ok(!isSameDisk({ ...disk, uuid: 'ab' }, { ...disk, uuid: 'cd' }));
  assert.ok(!isSameDisk({ ...disk, uuid: 'ab' }, disk));
  assert.ok(isSameDisk(disk, { ...disk, type: 'fuseblk', uuid: 'ab' }));
  assert.ok(!isSameDisk(disk, { ...disk, size: 11 }));
  assert.ok(!isSameDisk(disk, { ...disk, label: 'B' }));
});

test(
  "an ext4 UUID gives the kernel's id, and a bound folder is found through a bind mount",
  async (box) => {
    const disk = await makeDisk(box, 'X', { 'a/b/c': '' });
    const { stdout } = await box.run('stat', ['-f', '-c', '%i', await disk.plug('media')]);
    assert.equal(fsidFromUuid(disk.uuid), stdout.trim().padStart(16, '0'));
    const binding = bindingAt(box.path('media/a/b'), readMountTable());
    assert.deepEqual([binding.path, binding.ownMount, binding.label, binding.size], ['/a/b', true, 'X', 8 * 2 ** 20]);
    await box.run('mount', ['--bind', box.path('media/a'), box.mkdir('bound')]);
    await disk.unplug();
    assert.equal(locateBinding(binding, readMountTable(), box.path('media/a/b')), box.path('bound/b'));
  },
  { skip: withoutDisks() },
);

test(
  'a tmpfs of another size in the same place is another disk',
  async (box) => {
    const look = () => bindingAt(box.path('media'), readMountTable());
    await mountTmpfs(box, 'media');
    const first = look();
    assert.ok(isSameBinding(first, look()));
    await box.run('mount', ['-t', 'tmpfs', '-o', 'size=9m', 'tmpfs', box.path('media')]);
    assert.ok(!isSameBinding(first, look()));
  },
  { skip: without.root() },
);

test.run();
