// docs/snapshots.md describes this format.
import type { Totals } from './entry.ts';

export const FORMAT = 1;

/** `head` keeps its shape in every format, so that a newer file can be refused by name. */
export const TABLES = `
  CREATE TABLE head (format INTEGER, data BLOB);
  CREATE TABLE names (id INTEGER PRIMARY KEY, data BLOB);
  CREATE TABLE details (id INTEGER PRIMARY KEY, data BLOB);
  CREATE TABLE trigrams (id INTEGER PRIMARY KEY, data BLOB);
  CREATE TABLE contents (id INTEGER PRIMARY KEY, data BLOB);`;

export type Table = 'names' | 'details' | 'trigrams' | 'contents';

/** Fewer blocks than this are read as quickly as an index would be, and get none. */
export const INDEXED_FROM = 3;

export interface Head {
  /** The root's path: `/` in a database, empty in a catalog. */
  root: string;
  /** What `details` holds: each entry's metadata, a stamp for each folder, or nothing. */
  details: 'metadata' | 'stamps' | 'none';
  blocks: number;
  totals: Totals;
  meta: Record<string, unknown>;
}

/** Running counts of entries, files and bytes; then the same three for archive members. */
export type Counts = [number, number, number, number, number, number];

/** For each block, its first path and the counts before it. A folder's totals are the difference of two counts. */
export type BlockDirectory = [first: string, before: Counts][];

export function count(counts: Counts, isMember: boolean, isFile: boolean, size = 0): void {
  const at = isMember ? 3 : 0;
  counts[at]++;
  if (!isFile) return;
  counts[at + 1]!++;
  if (size > 0) counts[at + 2]! += size;
}
