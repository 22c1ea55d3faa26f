import { nameOf } from '../../base/entry-path.ts';
import type { HashAlgorithm } from '../../store/catalog/records.ts';
import type { Entry } from '../../store/snapshot/entry.ts';

/** The evidence on which two files were taken for the same, or for different. */
export type Basis = 'hash' | 'name and size';

/** A file whose copies are sought. One that can be read has a hash of each sort that the catalogs use. */
export interface Sought {
  path: string;
  size: number;
  hashes: string[];
}

/** Hashes a file that is at hand. Undefined if it can't be read. */
export type HashOf = (entry: Entry, algorithm: HashAlgorithm) => string | undefined;

/** An md5 hash says nothing of a sha256 one. Their lengths tell them apart. */
export function areComparable(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && a.length === b?.length;
}

export function soughtFrom({ path, size = 0, hash }: Entry): Sought {
  return { path, size, hashes: hash === undefined ? [] : [hash] };
}

/** Hashes decide where there are two of one sort. All empty files hash alike, so those go by their names. */
export function matchOf(file: Sought, entry: Entry): Basis | undefined {
  if (entry.type !== 'file' || entry.size !== file.size) return undefined;
  const hash = file.size > 0 ? file.hashes.find((each) => areComparable(each, entry.hash)) : undefined;
  if (hash !== undefined) return hash === entry.hash ? 'hash' : undefined;
  return nameOf(entry.path) === nameOf(file.path) ? 'name and size' : undefined;
}
