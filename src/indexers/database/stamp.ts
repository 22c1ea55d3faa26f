import type { WalkedFolder } from '../walk/folder.ts';
import { CTIME, INODE, MTIME, type RawStats } from '../walk/system-calls.ts';

/** File systems that are known to move a folder's ctime whenever a name in it changes. FAT, exFAT and most FUSE don't. */
const TRUSTED = /^(ext[234]|xfs|btrfs|zfs|f2fs|bcachefs|jfs|reiserfs|nilfs2|tmpfs|overlay|nfs4?)$/;

/** A folder that changed this lately may change again within the same tick of its clock. */
const SETTLE_SECONDS = 2;

const STAMPED = [INODE, MTIME, MTIME + 1, CTIME, CTIME + 1];

/** A number that stays the same for as long as a folder's names do, or 0 if there is none to trust. */
export function stampOf(folder: WalkedFolder, stats: RawStats, scanStart: number): number {
  if (!TRUSTED.test(folder.mount?.type ?? '')) return 0;
  if (stats[CTIME]! + stats[CTIME + 1]! / 1e9 > scanStart / 1000 - SETTLE_SECONDS) return 0;
  let hash = 0;
  for (const field of STAMPED) {
    hash = Math.imul(hash ^ stats[field]!, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash >>> 0;
}
