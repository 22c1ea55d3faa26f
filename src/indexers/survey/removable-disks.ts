import { isWithin } from '../../base/bytes.ts';
import { type Mount, mountHolding, readMountTable } from '../../base/mount-table.ts';
import { attributeOf, blockDeviceOf, MEDIA_FOLDERS } from '../disks/block-device.ts';
import { identityOf } from '../disks/identity.ts';

export interface RemovableDisk {
  path: string;
  uuid?: string;
  label?: string;
  size?: number;
}

/** A Raspberry Pi may run from a card or a USB disk, and then these are on it. */
const SYSTEM_PLACES = ['/boot', '/efi', '/etc', '/home', '/opt', '/snap', '/usr', '/var'];

/** The mounted disks that may be taken away, each once. */
export function removableDisks(home: string): RemovableDisk[] {
  const mounts = readMountTable();
  const ownDevices = ['/', home].map((path) => mountHolding(mounts, path)?.device);
  const byDevice = new Map<string, RemovableDisk>();
  for (const mount of mounts) {
    const isWhole = mount.root === '/' && mountHolding(mounts, mount.path) === mount;
    if (!isWhole || ownDevices.includes(mount.device) || byDevice.has(mount.device) || !isRemovable(mount)) continue;
    const { uuid, label, size } = identityOf(mount);
    byDevice.set(mount.device, { path: mount.path, uuid, label, size });
  }
  return [...byDevice.values()];
}

function isRemovable(mount: Mount): boolean {
  const device = blockDeviceOf(mount);
  if (!device || SYSTEM_PLACES.some((place) => isWithin(mount.path, place))) return false;
  if (MEDIA_FOLDERS.some((place) => isWithin(mount.path, place))) return true;
  return device.sys.includes('/usb') || attributeOf(device, 'removable') === '1';
}
