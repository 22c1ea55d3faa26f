// The file systems that are mounted inside a source, compared with those that the previous scan met there.
import { join, relative } from 'node:path';
import { isWithin } from '../../base/bytes.ts';
import { ALCOVE_FS, type Mount, mountHolding } from '../../base/mount-table.ts';
import type { ScanMarks } from '../../store/catalog/marks.ts';
import type { ScanMeta } from '../../store/catalog/scan-meta.ts';
import type { Snapshot } from '../../store/snapshot/entry.ts';
import { identityOf, isSameDisk } from '../disks/identity.ts';
import { isUntouchable } from '../walk/mount-guard.ts';

export const COVERED_BY_VIEW = "one of Alcove's mounts covers it";
const COVERED = 'another file system covers it';
const SWAPPED = 'another disk is mounted there now';

/**
 * The folders of which the previous scan has entries that a mount now hides, each with the cause.
 * `known` are the mount points of that scan. With `accept`, only Alcove's own mounts count.
 */
export async function coveredFolders(
  root: string,
  table: Mount[],
  previous: Snapshot,
  { known, accept }: { known: string[]; accept: boolean },
): Promise<Map<string, string>> {
  const { binding, mountedDisks } = (previous.meta.scan ?? {}) as Partial<ScanMeta>;

  function causeOf(mount: Mount, path: string): string | undefined {
    if (mount.type === ALCOVE_FS) return COVERED_BY_VIEW;
    if (accept) return undefined;
    if (isUntouchable(mount)) return COVERED;
    // Another tool's scan does not say where its mounts were.
    if (!known.includes(path)) return binding && COVERED;
    const disk = mountedDisks?.find((each) => each.path === path);
    return disk && !isSameDisk(disk, identityOf(mount)) ? SWAPPED : undefined;
  }

  const covered = new Map<string, string>();
  for (const mount of table) {
    if (mount.path === root || !isWithin(mount.path, root) || mountHolding(table, mount.path) !== mount) continue;
    const path = relative(root, mount.path);
    const cause = causeOf(mount, path);
    if (cause === undefined || (await previous.entry(path))?.type !== 'dir') continue;
    if ((await previous.totalsOf(path))?.entries) covered.set(path, cause);
  }
  return covered;
}

/** The disk on each mount point. For those that the scan did not enter (`kept`), that is the disk whose entries it keeps. */
export function mountedDisksOf(
  root: string,
  table: Mount[],
  { entered, kept }: { entered: Set<string>; kept: Set<string> },
  before: ScanMarks['mountedDisks'] = [],
): ScanMarks['mountedDisks'] {
  const disks = before.filter(({ path }) => kept.has(path) && !entered.has(path));
  for (const path of entered) {
    const mount = mountHolding(table, join(root, path));
    if (!mount) continue;
    const { type, uuid, fsid, label, size } = identityOf(mount);
    disks.push({ path, type, uuid, fsid, label, size });
  }
  return disks.length > 0 ? disks.sort((a, b) => (a.path < b.path ? -1 : 1)) : undefined;
}
