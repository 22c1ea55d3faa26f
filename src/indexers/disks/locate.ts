import fs from 'node:fs';
import { join, relative } from 'node:path';
import { fsPath, isWithin } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import { ALCOVE_FS, mayHang, type Mount, mountHolding, readMountTable } from '../../base/mount-table.ts';
import { bootId } from '../../base/processes.ts';
import type { Binding } from '../../store/catalog/records.ts';
import type { IndexHead, StoredIndex } from '../../store/indexes.ts';
import { attributeOf, blockDeviceOf, isPulledOut } from './block-device.ts';
import { identityOf, isLookalike, isSameDisk } from './identity.ts';

/** The binding that a scan of this real path would have. */
export function bindingAt(real: string, mounts: Mount[]): Binding {
  const mount = mountHolding(mounts, real);
  // In a chroot, the table has no line for the root.
  if (!mount) return { type: 'unknown', path: real, ownMount: false };
  return { ...identityOf(mount), path: join(mount.root, relative(mount.path, real)), ownMount: mount.path !== '/' };
}

export function isSameBinding(known: Binding, found: Binding): boolean {
  return known.path === found.path && isSameDisk(known, found);
}

/** Where a folder of a file system shows through one of its mounts, unless it lies outside it or is covered by another. */
export function shownAt(mount: Mount, inside: string, mounts: Mount[]): string | undefined {
  if (!isWithin(inside, mount.root)) return undefined;
  const path = join(mount.path, relative(mount.root, inside));
  return mountHolding(mounts, path) === mount ? path : undefined;
}

/** Where a bound folder is now: at `usual` if it is there, else wherever its disk is mounted. */
export function locateBinding(binding: Binding, mounts: Mount[], usual?: string): string | undefined {
  const isBoundFolder = (path: string): boolean => {
    const found = bindingAt(path, mounts);
    const mount = mountHolding(mounts, path);
    return isSameBinding(binding, found) && !isLookalike(binding, found) && !(mount && isPulledOut(mount));
  };
  if (usual !== undefined && isBoundFolder(usual)) return usual;
  // A type and a size alone might be any disk's.
  if (!binding.uuid && !binding.fsid && !binding.label) return undefined;
  for (const mount of mounts) {
    const path = shownAt(mount, binding.path, mounts);
    const likely = mount.type !== ALCOVE_FS && (mount.source === binding.label || blockDeviceOf(mount));
    if (path !== undefined && likely && isBoundFolder(path)) return path;
  }
  return undefined;
}

/** A mounted disk that has the UUID of the bound one, but is not taken for it. */
export function findLookalike(binding: Binding, mounts: Mount[]): Mount | undefined {
  return mounts.find((mount) => blockDeviceOf(mount) && isLookalike(binding, identityOf(mount)));
}

/** The folder that a catalog's paths start from, if its disk is mounted now. Never hangs. Pass one `mounts` to ask about many. */
export function locateCatalog(index: IndexHead, mounts: Mount[] = readMountTable()): string | undefined {
  const scan = index.scans[0];
  const path = scan?.binding && locateBinding(scan.binding, mounts, index.checked?.root ?? scan.root);
  if (path === undefined) return undefined;
  const mount = mountHolding(mounts, path);
  // A share is assumed to have the folder, since asking it could hang.
  if (mount && mount.path !== '/' && mayHang(mount)) return path;
  return fs.existsSync(fsPath(path)) ? path : undefined;
}

/** Gives `locateCatalog` for one piece of work, which looks only once for each catalog. */
export function catalogLocator(): (index: StoredIndex) => string | undefined {
  const roots = new Map<string, string | undefined>();
  let mounts: Mount[] | undefined;
  return (index) => {
    mounts ??= readMountTable();
    if (!roots.has(index.folder)) roots.set(index.folder, locateCatalog(index, mounts));
    return roots.get(index.folder);
  };
}

/**
 * Differs each time the disk under a real path is connected. Mount ids and device numbers are reused, but the kernel
 * counts changes of medium, and gives new inode numbers to the folders that it makes in sysfs for a mount.
 */
export function connectionAt(real: string, mounts: Mount[]): string {
  const mount = mountHolding(mounts, real);
  if (!mount) return digest(bootId());
  const device = blockDeviceOf(mount);
  const folders = device ? [device.sys, `/sys/fs/${mount.type}/${device.name}`] : [`/sys/class/bdi/${mount.device}`];
  const inodes = folders.map((folder) => (fs.existsSync(folder) ? fs.statSync(folder).ino : 0));
  return digest([
    bootId(),
    mount.id,
    mount.device,
    inodes,
    device && attributeOf(device, 'diskseq'),
    identityOf(mount),
  ]);
}
