// Real file systems for tests: ext4 images on loop devices, and tmpfs. The sandbox unmounts them, which frees the devices.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { without } from './needs.js';

export const withoutDisks = () =>
  without.root() ||
  without.programs('mkfs.ext4', 'blkid') ||
  (!fs.existsSync('/dev/loop-control') && 'needs loop devices');

/** An ext4 disk that holds `files` (contents by path). `plug(at)` mounts it, and `unplug()` takes it away at once. */
export async function makeDisk(box, label, files = {}) {
  const uuid = randomUUID();
  const image = box.path(`${uuid}.img`);
  box.mkdir(uuid);
  for (const [path, contents] of Object.entries(files)) box.write(`${uuid}/${path}`, contents);
  await box.run('mkfs.ext4', ['-q', '-O', '^has_journal', '-L', label, '-U', uuid, '-d', box.path(uuid), image, '8M']);
  let point;
  return {
    uuid,
    image,
    async plug(at) {
      point = box.mkdir(at);
      await box.run('mount', ['-o', 'loop', image, point]);
      return point;
    },
    unplug: () => box.run('umount', ['-l', point]),
  };
}

/** Mounts a fresh tmpfs, with `files` on it. */
export async function mountTmpfs(box, at, files = {}) {
  await box.run('mount', ['-t', 'tmpfs', '-o', 'size=8m', 'tmpfs', box.mkdir(at)]);
  for (const [path, contents] of Object.entries(files)) box.write(`${at}/${path}`, contents);
  return box.path(at);
}

/** Gives a file other contents of the same length under the same time, as a failing disk would. */
export async function rot(box, path) {
  const bytes = fs.readFileSync(box.path(path));
  bytes[0] ^= 1;
  await box.run('touch', ['-r', box.path(path), box.path('time-before-rot')]);
  fs.writeFileSync(box.path(path), bytes);
  await box.run('touch', ['-r', box.path('time-before-rot'), box.path(path)]);
}

/** Writes files with a time long past, so that no scan takes them for files that are still being written. */
export function writeOld(box, folder, files) {
  for (const [path, contents] of Object.entries(files))
    fs.utimesSync(box.write(`${folder}/${path}`, contents), 1e9, 1e9);
}
