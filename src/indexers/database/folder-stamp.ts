// Decides when a folder's times can prove that its names have not changed, so that a scan need not list it again.
import { compactStamp, isSettled } from '../../base/change-stamp.ts';
import type { WalkedFolder } from '../walk/mount-guard.ts';
import { CTIME, INODE, MTIME } from '../walk/system-calls.ts';

/** File systems that are known to change a folder's ctime whenever a name in it changes. FAT, exFAT and most FUSE don't. */
const RELIABLE_TIMES = /^(ext[234]|xfs|btrfs|zfs|f2fs|bcachefs|jfs|reiserfs|nilfs2|tmpfs|overlay|nfs4?)$/;

/** A number that stays the same for as long as a folder's names do, or 0 if its times can't be trusted. */
export function folderStamp(folder: WalkedFolder, numbers: Float64Array, first: number, scanStart: number): number {
  if (!RELIABLE_TIMES.test(folder.mount?.type ?? '')) return 0;
  const field = (position: number): number => numbers[first + position]!;
  const ctimeMs = field(CTIME) * 1000 + field(CTIME + 1) / 1e6;
  if (ctimeMs > scanStart || !isSettled(ctimeMs, scanStart)) return 0;
  return compactStamp(field(INODE), field(MTIME), field(MTIME + 1), field(CTIME), field(CTIME + 1));
}
