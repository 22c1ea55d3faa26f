import type { HashAlgorithm } from '../../store/catalog/records.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { IndexPath } from '../browse/index-path.ts';
import { normalNameOf } from '../browse/same-name.ts';
import { entriesOf, openEach } from '../browse/tree.ts';
import { type Doubt, doubtsIn } from './doubt.ts';

/** The evidence on which two files were taken for the same, or for different. */
export type Basis = 'hash' | 'name and size';

/** What a file's copies are known by. A file that can be read has a hash of each algorithm that the catalogs use. */
export interface FileIdentity {
  path: string;
  size: number;
  hashes: string[];
}

/** Hashes a file of this machine. Undefined if it can't be read. */
export type HashOf = (entry: Entry, algorithm: HashAlgorithm) => string | undefined;

/** Whether two hashes are of one algorithm, which shows in their lengths. */
export function areComparable(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && a.length === b?.length;
}

export function identityOf({ path, size = 0, hash }: Entry): FileIdentity {
  return { path, size, hashes: hash === undefined ? [] : [hash] };
}

/** Why `entry` is a copy of `file`, if it is. Comparable hashes decide, except for empty files, which all hash alike. */
export function matchOf(file: FileIdentity, entry: Entry): Basis | undefined {
  if (entry.type !== 'file' || entry.size !== file.size) return undefined;
  const hash = file.size > 0 ? file.hashes.find((each) => areComparable(each, entry.hash)) : undefined;
  if (hash !== undefined) return hash === entry.hash ? 'hash' : undefined;
  return normalNameOf(entry.path) === normalNameOf(file.path) ? 'name and size' : undefined;
}

export interface MatchingFile<By> {
  index: StoredIndex;
  entry: Entry;
  by: By;
  doubt?: Doubt;
}

/** Every regular file for which `match` gives a reason, archive members included. */
export async function* filesMatching<By>(
  match: (entry: Entry) => By | undefined,
  indexPaths: IndexPath[],
  signal?: AbortSignal,
): AsyncGenerator<MatchingFile<By>> {
  for await (const tree of openEach(indexPaths, signal)) {
    const doubtOf = await doubtsIn(tree);
    for await (const batch of entriesOf(tree, true)) {
      for (const entry of batch) {
        if (entry.type !== 'file') continue;
        const doubt = doubtOf(entry);
        const by = match(entry);
        if (by) yield { index: tree.index, entry, by, doubt };
      }
    }
  }
}
