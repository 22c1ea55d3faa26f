import fs from 'node:fs';
import { basename } from 'node:path';
import { isRunning } from '../../../src/base/processes.ts';

/** A real exFAT image at /media/fat, through exfat-fuse, since not every kernel has the driver. */
export async function insertCard(box) {
  const path = box.mkdir('mister/media/fat');
  const image = box.write('card.img');
  fs.truncateSync(image, 2 ** 30);
  await box.run('mkfs.exfat', ['-c', '32K', image]);
  const device = (await box.run('losetup', ['--find', '--show', image])).stdout.trim();
  box.finally(() => box.run('losetup', ['--detach', device]));
  const mount = () => box.run('mount.exfat-fuse', ['-o', 'noatime', device, path]);
  await mount();
  return {
    path,
    async sectorsWritten() {
      await box.run('sync', [device]);
      return fs
        .readFileSync(`/sys/block/${basename(device)}/stat`, 'utf8')
        .trim()
        .split(/\s+/)[6];
    },
    /** Kills everything, the card's own driver too, and forgets what was in memory. Then the card is mounted again. */
    async cutPower() {
      await box.until(() => {
        const pids = box.processes().filter(isRunning);
        for (const pid of pids) process.kill(pid, 'SIGKILL');
        return pids.length === 0;
      });
      await box.run('umount', ['-lc', path]);
      for (const folder of ['mister/run', 'mister/tmp']) fs.rmSync(box.path(folder), { recursive: true, force: true });
      await box.until(mount);
    },
  };
}
