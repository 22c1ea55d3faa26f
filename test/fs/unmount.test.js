import fs from 'node:fs';
import { unmount } from '../../src/fs/mount/unmount.ts';
import { without } from '../support/needs.js';
import { assert, test } from '../support/test.js';
import { mountFiles } from './files-view.js';

test(
  "another's mount is never removed, not even one that lies on top of ours",
  async (box) => {
    const mount = await mountFiles(box, {});
    await box.run('mount', ['-t', 'tmpfs', 'tmpfs', 'mnt']);
    const [ours, theirs] = box.mounts();
    await assert.rejects(unmount(theirs), /not one of Alcove's/);
    await assert.rejects(unmount(ours), /lies under another mount \(tmpfs/);
    await assert.rejects(mount.stop(), /lies under another mount/);
    assert.equal(box.mounts().length, 2);
    await box.run('umount', ['mnt']);
    await mount.stop();
    assert.deepEqual(box.mounts(), []);
  },
  { skip: without.root() },
);

test('a mount is followed when the folder above it is renamed', async (box) => {
  const mount = await mountFiles(box, {}, { at: 'old/mnt' });
  await box.sh('mv old new');
  await mount.stop();
  assert.deepEqual(box.mounts(), []);
});

test(
  "root unmounts a frozen worker's mount with BusyBox's umount",
  async (box) => {
    const mount = await mountFiles(box, {});
    process.kill(mount.pid, 'SIGSTOP');
    fs.symlinkSync((await box.sh('command -v busybox')).trim(), `${box.mkdir('bin')}/umount`);
    fs.symlinkSync('/bin/false', box.path('bin/fusermount3'));
    const { PATH } = process.env;
    process.env.PATH = box.path('bin');
    await unmount(box.mounts()[0]).finally(() => (process.env.PATH = PATH));
    assert.deepEqual(box.mounts(), []);
  },
  { skip: without.root() || without.programs('busybox') },
);

test(
  'with allowOther the kernel checks permissions, and without it nobody else gets in',
  async (box) => {
    const files = { open: box.write('open', 'for all'), secret: box.write('secret', 'for root') };
    await box.sh('chmod 755 .; chmod 644 open; chmod 600 secret');
    await mountFiles(box, { files }, { at: 'shared', allowOther: true });
    await mountFiles(box, { files }, { at: 'own' });
    const { stdout, stderr } = await box.run(
      'sh',
      ['-c', 'cat shared/open shared/secret own/open; echo >> shared/open'],
      { uid: 65534, gid: 65534, code: 'any' },
    );
    assert.deepEqual([stdout, stderr.match(/Permission denied/g).length], ['for all', 3]);
  },
  { skip: without.root() },
);

test.run();
