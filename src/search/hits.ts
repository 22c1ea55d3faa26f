import { toBytes } from '../base/bytes.ts';
import type { StoredIndex } from '../store/indexes.ts';
import { blockText, decodeBlock, entryOf, type Shape } from '../store/snapshot/block.ts';
import type { Entry } from '../store/snapshot/entry.ts';
import type { SnapshotFile } from '../store/snapshot/snapshot-file.ts';
import { hitLines } from './lines.ts';
import { NameCursor } from './name-cursor.ts';
import { nameTableOf, TableCursor } from './name-table.ts';
import type { Matches } from './query.ts';

/** Above this many hits in a block, copying its bytes is quicker than making a string of each path. */
const DENSE_HITS = 50;

/** The matches in one block, by position. No string or object is made for one until it is asked for. */
export interface Hits {
  id: number;
  bytes: Buffer;
  shape: Shape;
  positions: number[];
}

export function pathsAt({ bytes, shape: { depths }, positions }: Hits, root: string, text?: string): string[] {
  const table = nameTableOf(bytes);
  const names = table ? new TableCursor(table) : new NameCursor(text ?? blockText(bytes));
  const prefixes = new Map([[0, root]]);
  const parentOf = (at: number): number => depths.lastIndexOf(depths[at]! - 1, at);
  const prefixOf = (folder: number): string => {
    const missing: number[] = [];
    for (; !prefixes.has(folder); folder = parentOf(folder)) missing.push(folder);
    let prefix = prefixes.get(folder)!;
    for (const at of missing.reverse()) {
      prefix += `${names.moveTo(at).name}/`;
      prefixes.set(at, prefix);
    }
    return prefix;
  };
  let prefix = root;
  return positions.map((at, nth) => {
    const isNextSibling = positions[nth - 1] === at - 1 && depths[at - 1] === depths[at];
    if (at > 0 && !isNextSibling) prefix = prefixOf(parentOf(at));
    return prefix + names.moveTo(at).name;
  });
}

/** Turns hits into matches, and keeps only the first `most`. */
export async function matchesFrom(
  { index, file }: { index: StoredIndex; file: SnapshotFile },
  all: Hits[],
  most: number,
  details: boolean,
): Promise<Matches> {
  const { root } = file.head;
  const found: Hits[] = [];
  let count = 0;
  for (const hits of all) {
    if (count + hits.positions.length > most) hits.positions.length = most - count;
    if (hits.positions.length > 0) found.push(hits);
    count += hits.positions.length;
  }
  let entries: Entry[] | undefined;
  // Details are read now, so that damage to them is reported like any other.
  if (details && file.head.details === 'metadata') {
    const rows = await file.rows(
      'details',
      found.map(({ id }) => id),
    );
    entries = found.flatMap(({ bytes, positions }, at) => {
      const whole = file.entriesOf(decodeBlock(bytes), rows[at]);
      return positions.map((position) => whole[position]!);
    });
  }
  return matchesAt(index, root, found, { entries, isDense: count > found.length * DENSE_HITS });
}

/** Wraps hits as `Matches`. Without `entries`, those have only a path and a type. */
function matchesAt(
  index: StoredIndex,
  root: string,
  found: Hits[],
  { entries, isDense }: { entries?: Entry[]; isDense: boolean },
): Matches {
  let paths: string[] | undefined;
  const bareEntries = (hits: Hits): Entry[] =>
    pathsAt(hits, root).map((path, at) => entryOf(path, hits.shape.kinds[hits.positions[at]!]!));
  const allPaths = (): string[] => {
    paths ??= found.flatMap((hits) => pathsAt(hits, root));
    return paths;
  };
  return {
    index,
    count: found.reduce((sum, { positions }) => sum + positions.length, 0),
    lines: (before, after) =>
      isDense
        ? hitLines(found, toBytes(before + root), toBytes(after))
        : toBytes(before + allPaths().join(after + before) + after),
    get paths() {
      return allPaths();
    },
    get entries() {
      entries ??= found.flatMap(bareEntries);
      return entries;
    },
  };
}
