import type { Entry } from '../../store/snapshot/entry.ts';

/** Other tools keep times as floating-point seconds, which are good to about a microsecond. */
const SLACK_NS = 1000;

type Stamp = Pick<Entry, 'size' | 'mtime' | 'mtimeNs'>;

/** Whether a file's size and mtime are the same, so that its hash and its members are still valid. */
export function hasSameStamp(a: Stamp, b: Stamp): boolean {
  if (a.size !== b.size || a.mtime === undefined || b.mtime === undefined) return false;
  return Math.abs((a.mtime - b.mtime) * 1e9 + (a.mtimeNs ?? 0) - (b.mtimeNs ?? 0)) < SLACK_NS;
}

/** For two entries with one path. */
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
    a.member === b.member
  );
}
