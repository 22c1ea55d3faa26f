// For tests of backup, restore and repair.
import { hash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath, listNames } from '../../src/base/bytes.ts';
import { withoutDisks } from './disks.js';
import { without } from './needs.js';

export const withoutExfat = () => withoutDisks() || without.programs('mkfs.exfat', 'mount.exfat-fuse');

/** An empty disk of type `ext4` or `exfat`. `plug(at)` mounts it, and `unplug()` unmounts it. */
export async function makeEmptyDisk(box, name, type, mebibytes = 8) {
  // Tests that run at the same time see each other's disks.
  const label = randomBytes(5).toString('hex');
  const image = box.write(`${name}.img`);
  fs.truncateSync(image, mebibytes << 20);
  await box.run(`mkfs.${type}`, [...(type === 'ext4' ? ['-q', '-m0', '-O', '^has_journal'] : []), '-L', label, image]);
  let point;
  return {
    image,
    label,
    async plug(at = name) {
      point = box.mkdir(at);
      await box.run('mount', ['-t', type === 'exfat' ? 'exfat-fuse' : type, '-o', 'loop', image, point]);
      return point;
    },
    async unplug() {
      await box.until(() => box.run('umount', [point]));
      // A FUSE driver goes on writing to its device for a moment after the unmount.
      await box.until(async () => (await box.run('losetup', ['-j', image])).stdout === '');
    },
  };
}

/** The hash of each regular file below a folder, by its path. */
export function hashesIn(folder, prefix = '') {
  const hashes = {};
  for (const name of listNames(folder)) {
    const path = join(folder, name);
    const stats = fs.lstatSync(fsPath(path));
    if (stats.isDirectory()) Object.assign(hashes, hashesIn(path, `${prefix}${name}/`));
    if (stats.isFile()) hashes[prefix + name] = hash('sha256', fs.readFileSync(fsPath(path)));
  }
  return hashes;
}

/** The environment under which a command's copier runs a shell command just before its `nth` write to a file. */
export function duringWrite(nth, command) {
  const preload = join(import.meta.dirname, '../faults/fixtures/during-write.cjs');
  return { NODE_OPTIONS: `--require ${JSON.stringify(preload)}`, WRITE_NUMBER: String(nth), WRITE_COMMAND: command };
}
