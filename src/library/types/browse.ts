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
  /** Of the disk's file system. */
  label?: string;
  uuid?: string;
  /** Where the disk is kept. */
  location?: string;
  /** When the disk was last scanned or verified, and when the last `verify` of all its files began. */
  lastSeen?: string;
  lastVerified?: string;
  /** How many files have rotted, how many hashes are unconfirmed, and how many places could not be seen. Absent for none. */
  rotted?: number;
  unconfirmed?: number;
  unseen?: number;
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
  /** When the file was found to have rotted. ISO 8601, in UTC. */
  rotted?: string;
  /** The hash was taken over from a file with the same size and time, and has not been checked since. */
  unconfirmed?: true;
  /** Why the scan could not see into this folder. */
  unseen?: string;
  /** The same for all the hard links to one file in this index. */
  linkGroup?: string;
}

export interface Usage {
  index: string;
  path: string;
  type: EntryType;
  /** Left out for a database, which has no sizes. */
  size?: number;
  files: number;
  /** Why the scan could not see into it. The figures are then from an earlier scan, or too low. */
  unseen?: string;
}
