// What sysfs says of the device under a mount. Anybody may read it, and it touches no disk.
import fs from 'node:fs';
import { basename } from 'node:path';
import type { Mount } from '../../base/mount-table.ts';

/** Where desktops and people mount the disks that come and go. Their mount points come and go with them. */
export const MEDIA_FOLDERS = ['/media', '/run/media', '/mnt'];

export interface BlockDevice {
  /** The kernel's name: `sdb1`. */
  name: string;
  /** `major:minor`. */
  number: string;
  /** Its folder in sysfs. */
  sys: string;
}

/** Undefined for a file system that has none, such as a share or tmpfs. */
export function blockDeviceOf(mount: Mount): BlockDevice | undefined {
  try {
    const number = mount.device.startsWith('0:') ? numberOfSource(mount) : mount.device;
    if (number === undefined) return undefined;
    const sys = fs.realpathSync.native(`/sys/dev/block/${number}`);
    return { name: basename(sys), number, sys };
  } catch {
    return undefined;
  }
}

/** btrfs and some FUSE drivers show a made-up number, and name the real device as their source. */
function numberOfSource({ source }: Mount): string | undefined {
  const stats = source.startsWith('/dev/') ? fs.statSync(source) : undefined;
  if (!stats?.isBlockDevice()) return undefined;
  // This is how Linux packs the two numbers into one.
  const major = (stats.rdev >>> 8) & 0xfff;
  const minor = (stats.rdev & 0xff) | ((stats.rdev >>> 12) & 0xfff00);
  return `${major}:${minor}`;
}

/** An attribute of the device, or for a partition that lacks it, of its disk. */
export function attributeOf({ sys }: BlockDevice, name: string): string | undefined {
  const file = [`${sys}/${name}`, `${sys}/../${name}`].find((each) => fs.existsSync(each));
  return file && fs.readFileSync(file, 'latin1').trim();
}

/** Whether two readers would make a head seek back and forth. Virtual disks claim to spin whatever lies under them. */
export function spins(mount: Mount): boolean {
  const device = blockDeviceOf(mount);
  if (!device || /^x?vd/.test(device.name)) return false;
  return device.name.startsWith('sr') || attributeOf(device, 'queue/rotational') === '1';
}

/** Whether the device was pulled out, or has lost its medium, while its file system is still in the mount table. */
export function isPulledOut(mount: Mount): boolean {
  if (mount.path === '/' || mount.device.startsWith('0:') || !fs.existsSync('/sys/dev/block')) return false;
  const device = blockDeviceOf(mount);
  if (device) return attributeOf(device, 'size') === '0';
  // A container may be shown no block devices at all.
  return mount.source.startsWith('/dev/') && fs.readdirSync('/sys/dev/block').length > 0;
}
