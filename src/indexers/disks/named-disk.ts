// Finds a disk by its UUID or label, wherever it is mounted. It makes no call on a file system that may hang.
import { join } from 'node:path';
import { isWithin } from '../../base/bytes.ts';
import { ALCOVE_FS, type Mount } from '../../base/mount-table.ts';
import type { Binding } from '../../store/catalog/records.ts';
import { blockDeviceOf } from './block-device.ts';
import { hasUuid, identityOf, isLookalike, isSameDisk } from './identity.ts';
import { shownAt } from './locate.ts';

/** A disk as a manifest names it, and a folder inside it. */
export interface DiskName {
  uuid?: string;
  label?: string;
  path?: string;
}

/**
 * Where the folder would be, whether it exists or not. If several disks match, only the bound one is accepted.
 * There is no `why` where the disk is simply not connected.
 */
export function locateNamedDisk(
  name: DiskName,
  binding: Binding | undefined,
  mounts: Mount[],
): { path?: string; why?: string } {
  const inside = join('/', name.path ?? '');
  const candidates = mounts.flatMap((mount) => {
    const path = hasName(mount, name) && pathOn(mount, inside, mounts);
    return path ? { path, mount } : [];
  });
  const same = candidates.filter(({ mount }) => binding && isSameDisk(binding, identityOf(mount)));
  const bound = same.find(({ mount }) => binding && !isLookalike(binding, identityOf(mount))) ?? same[0];
  if (!bound && new Set(candidates.map(({ mount }) => mount.device)).size > 1) {
    return { why: `several disks answer to ${name.uuid ?? name.label}` };
  }
  return { path: (bound ?? candidates[0])?.path };
}

function hasName(mount: Mount, { uuid, label }: DiskName): boolean {
  if (mount.type === ALCOVE_FS || (mount.source !== label && !blockDeviceOf(mount))) return false;
  const disk = identityOf(mount);
  return (uuid === undefined || hasUuid(disk, uuid)) && (label === undefined || disk.label === label);
}

/** Where a folder of the disk appears. If only a btrfs subvolume is mounted, its user thinks of that as the whole disk. */
function pathOn(mount: Mount, inside: string, mounts: Mount[]): string | undefined {
  const isSubvolume = mount.options.includes(`subvol=${mount.root}`) && !isWithin(inside, mount.root);
  return shownAt(mount, isSubvolume ? join(mount.root, inside) : inside, mounts);
}
