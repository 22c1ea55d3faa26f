// docs/internals/snapshots.md describes this format.
import type { Totals } from './entry.ts';

/** The newest format. It added fields to a catalog's entries, and reads as format 1 where those are absent. */
export const FORMAT = 2;

/** `head` keeps its shape in every format, so that a newer file can be refused by name. */
export const TABLES = `
  CREATE TABLE head (format INTEGER, data BLOB);
  CREATE TABLE names (id INTEGER PRIMARY KEY, data BLOB);
  CREATE TABLE details (id INTEGER PRIMARY KEY, data BLOB);
  CREATE TABLE trigrams (id INTEGER PRIMARY KEY, data BLOB);
  CREATE TABLE contents (id INTEGER PRIMARY KEY, data BLOB);`;

export type Table = 'names' | 'details' | 'trigrams' | 'contents';

/** A snapshot with fewer blocks gets no trigram index: reading them all is as quick as reading an index. */
export const INDEXED_FROM = 3;

export interface Head {
  /** The root's path: `/` in a database, empty in a catalog. */
  root: string;
  /** What `details` holds: each entry's metadata, a stamp for each folder, or nothing. */
  details: 'metadata' | 'stamps' | 'none';
  blocks: number;
  /** How the names were folded for the trigram index (`fold.ts`). Absent means 1. */
  folding?: number;
  totals: Totals;
  meta: Record<string, unknown>;
}

/** Running counts: three for what is on the disk, then the same three for archive members. */
export type Counts = [
  entries: number,
  files: number,
  bytes: number,
  members: number,
  memberFiles: number,
  memberBytes: number,
];

/** Where the counts of archive members start in `Counts`. */
export const MEMBER_COUNTS = 3;

/** For each block, its first path and the counts before it. A folder's totals are the difference of two counts. */
export type BlockDirectory = [first: string, before: Counts][];

export function count(counts: Counts, isMember: boolean, isFile: boolean, size = 0): void {
  const at = isMember ? MEMBER_COUNTS : 0;
  counts[at]++;
  if (!isFile) return;
  counts[at + 1]!++;
  if (size > 0) counts[at + 2]! += size;
}
