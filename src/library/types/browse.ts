// The published options and results of the methods that list what an index holds.
import type { CallOptions } from './call.ts';
import type { EntryType } from './find.ts';

export interface LsOptions extends CallOptions {
  recursive?: boolean;
  /** Go this many levels down. */
  depth?: number;
  /** Sort by size, the largest first. */
  size?: boolean;
  /** Go into archives. */
  archives?: boolean;
}

export interface DuOptions extends LsOptions {
  /** List files as well as folders. */
  files?: boolean;
  /** Write a treemap to this file, and give no list. */
  html?: string;
}

/** A database or catalog, as `ls` lists it when nothing is named. */
export interface ListedIndex {
  name: string;
  kind: 'Database' | 'Catalog';
  entries?: number;
  size?: number;
  free?: number;
  total?: number;
  hash?: string;
  /** ISO 8601, in UTC. */
  scanned?: string;
  tags: string[];
  description: string;
}

/** What the index does not know is left out. */
export interface ListedEntry {
  index: string;
  path: string;
  name: string;
  type: EntryType;
  size?: number;
  /** ISO 8601, in UTC. */
  mtime?: string;
  /** Octal. */
  mode?: string;
  hash?: string;
  target?: string;
  archive?: true;
  member?: true;
}

export interface Usage {
  index: string;
  path: string;
  type: EntryType;
  /** Left out for a database, which has no sizes. */
  size?: number;
  files: number;
}
