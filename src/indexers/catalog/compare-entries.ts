import type { Entry } from '../../store/snapshot/entry.ts';

/** Other tools keep times as floating-point seconds, which are good to about a microsecond. */
const SLACK_NS = 1000;

/** Time zones differ by whole quarter hours. */
const ZONE_STEP_SECONDS = 900;
const MAX_SHIFT_SECONDS = 14 * 3600;

type Stamp = Pick<Entry, 'size' | 'mtime' | 'mtimeNs'>;

/** Whether a file's size and mtime are the same, so that its hash and its members are still valid. */
export function hasSameStamp(a: Stamp, b: Stamp): boolean {
  if (a.size !== b.size || a.mtime === undefined || b.mtime === undefined) return false;
  return Math.abs((a.mtime - b.mtime) * 1e9 + (a.mtimeNs ?? 0) - (b.mtimeNs ?? 0)) < SLACK_NS;
}

/** Whether two stamps differ only as they do when FAT, which stores local time, is mounted in summer time or another zone. */
export function isClockShift(a: Stamp, b: Stamp): boolean {
  if (a.mtime === undefined || b.mtime === undefined) return false;
  const shift = Math.abs(a.mtime - b.mtime);
  if (shift === 0 || shift > MAX_SHIFT_SECONDS || shift % ZONE_STEP_SECONDS !== 0) return false;
  return hasSameStamp({ ...a, mtime: b.mtime }, b);
}

/** For two entries with one path: whether they record the same file, its other names and its visibility aside. */
export function isSameEntry(a: Entry, b: Entry): boolean {
  return (
    a.type === b.type &&
    a.size === b.size &&
    a.blocks === b.blocks &&
    a.mode === b.mode &&
    a.mtime === b.mtime &&
    (a.mtimeNs ?? 0) === (b.mtimeNs ?? 0) &&
    a.target === b.target &&
    a.hash === b.hash &&
    a.archive === b.archive &&
    a.member === b.member &&
    a.unconfirmed === b.unconfirmed &&
    a.rotted === b.rotted &&
    a.rottedHash === b.rottedHash
  );
}

export function hasSameAnnotations(a: Entry, b: Entry): boolean {
  return a.linkGroup === b.linkGroup && a.links === b.links && a.unseen === b.unseen;
}

export function hasSameInode(a: Entry, b: Entry): boolean {
  return a.inode === b.inode && a.birth === b.birth && a.volume === b.volume;
}

/** Gives a file the hash of an earlier entry, with all the marks that qualify it. */
export function inheritHash(file: Entry, earlier: Entry): void {
  // Most files have no marks, and an object is quicker without keys that it does not need.
  if (file.hash !== earlier.hash) file.hash = earlier.hash;
  if (file.rotted !== earlier.rotted) file.rotted = earlier.rotted;
  if (file.rottedHash !== earlier.rottedHash) file.rottedHash = earlier.rottedHash;
  if (file.unconfirmed !== earlier.unconfirmed) file.unconfirmed = earlier.unconfirmed;
  if (file.hashedEarly !== earlier.hashedEarly) file.hashedEarly = earlier.hashedEarly;
}
