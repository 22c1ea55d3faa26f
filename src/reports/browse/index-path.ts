import { posix } from 'node:path';
import { AlcoveError } from '../../base/error.ts';
import { selectMany, selectOne, splitIndexPath } from '../../base/resource-ref.ts';
import { locationOf } from '../../formats/entry-record.ts';
import type { ScanRecord, StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { hasWildcard } from './same-name.ts';

const NOUN = 'database or catalog';

/** What `NAME[:PATH]` stands for. */
export interface IndexPath {
  index: StoredIndex;
  /** Empty for the whole index. In a database it is absolute, or starts from the folder that holds all its `dirs`. */
  path: string;
  /** `*` and `?` in the path are wildcards, unless an entry has that very name. */
  wildcards?: boolean;
  /** Default: the current one. */
  scan?: ScanRecord;
  /** Whether a file is known to have rotted under another of its names. */
  hasRottedElsewhere?: (entry: Entry) => boolean;
}

/** Everything that the texts name, each once. */
export function pickIndexPaths(indexes: StoredIndex[], texts: string[]): IndexPath[] {
  const picked = new Map<string, IndexPath>();
  for (const text of texts) {
    const { selector, path } = splitAndCheck(indexes, text);
    for (const index of selectMany(indexes, [selector], NOUN))
      picked.set(`${index.folder}:${path}`, { index, path, wildcards: hasWildcard(path) });
  }
  return [...picked.values()];
}

export function pickIndexPath(indexes: StoredIndex[], text: string): IndexPath {
  const { selector, path } = splitAndCheck(indexes, text);
  return { index: selectOne(indexes, selector, NOUN), path, wildcards: hasWildcard(path) };
}

/** `NAME` for a whole index, else as `locationOf` writes it. */
export function titleOf({ index, path }: IndexPath): string {
  return path === '' ? index.name : locationOf(index, path);
}

/** A catalog's scan from `back` scans ago. */
export function earlierScan(index: StoredIndex, back: number): ScanRecord {
  const scans = index.scans.filter((scan) => !scan.undone);
  if (scans[back]) return scans[back];
  const cause = scans.length > 1 ? `keeps only ${scans.length - 1} of its earlier scans` : 'has no earlier scan';
  throw new AlcoveError('not-found', `${index.name} ${cause}`, {
    remedy: 'Name another catalog or a folder to compare it with.',
  });
}

/** Refuses `NAME/PATH`, a likely slip for `NAME:PATH`. Only a kind may stand before a slash, as in `catalog/NAME`. */
function splitAndCheck(indexes: StoredIndex[], text: string): { selector: string; path: string } {
  const { selector, path } = splitIndexPath(text);
  const [first = '', ...rest] = selector.split('/');
  const isKind = /^(catalog|database)$/i.test(first);
  if (rest.length > 0 && !isKind && indexes.some(({ name }) => name === first)) {
    throw new AlcoveError('usage', `a colon parts a name from a path, and "${text}" has none`, {
      remedy: `Did you mean "${first}:${text.slice(first.length + 1)}"?`,
    });
  }
  return { selector, path: path === '' ? '' : posix.normalize(path) };
}
