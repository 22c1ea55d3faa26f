import { nameOf } from '../base/entry-path.ts';
import type { IndexRef } from '../store/indexes.ts';
import type { Entry, EntryType } from '../store/snapshot/entry.ts';
import type { Cell } from './csv-text.ts';

// What `entryRecord` takes, for the front ends, which do not import the store.
export type { Entry, IndexRef };

/** An entry as other programs get it, in JSON and CSV. What the index does not know is left out. */
export interface EntryRecord {
  /** The name of the database or catalog. */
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

/** The CSV header. */
export const ENTRY_COLUMNS = [
  'index',
  'path',
  'name',
  'type',
  'size',
  'mtime',
  'mode',
  'hash',
  'target',
  'archive',
  'member',
  'rotted',
  'unconfirmed',
  'unseen',
  'linkGroup',
] as const satisfies (keyof EntryRecord)[];

/** A database's entry is an absolute path, and a catalog's is `NAME:path/inside`. */
export function locationOf(index: IndexRef, path: string): string {
  return index.kind === 'Database' ? path : `${index.name}:${path}`;
}

export function entryRecord(index: IndexRef, entry: Entry): EntryRecord {
  const { path, type, size, hash, target, archive, member, unconfirmed, unseen } = entry;
  const mtime = entry.mtime === undefined ? undefined : isoTime(entry.mtime * 1000);
  const mode = entry.mode?.toString(8).padStart(4, '0');
  const rotted = entry.rotted === undefined ? undefined : isoTime(entry.rotted);
  const linkGroup = entry.linkGroup?.toString(16);
  return {
    index: index.name,
    path,
    name: nameOf(path),
    type,
    size,
    mtime,
    mode,
    hash,
    target,
    archive,
    member,
    rotted,
    unconfirmed,
    unseen,
    linkGroup,
  };
}

/** The cells under `ENTRY_COLUMNS`. */
export function entryRow(index: IndexRef, entry: Entry): Cell[] {
  const record = entryRecord(index, entry);
  return ENTRY_COLUMNS.map((column) => record[column]);
}

/** To the second. Undefined for a time that no calendar reaches, as a damaged disk can hold. */
export function isoTime(ms: number): string | undefined {
  return Math.abs(ms) <= 8.64e15 ? `${new Date(ms).toISOString().slice(0, -5)}Z` : undefined;
}
