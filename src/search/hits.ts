import { toBytes } from '../base/bytes.ts';
import { blockText, decodeBlock, entryOf, type Shape } from '../store/snapshot/block.ts';
import type { Entry } from '../store/snapshot/entry.ts';
import { hitLines } from './lines.ts';
import { NameCursor } from './name-cursor.ts';
import type { Lease } from './open-snapshots.ts';
import type { Matches } from './query.ts';

/** With more hits a block than this, it pays to go through all its bytes. */
const DENSE_HITS = 50;

/** The matches in one block, by position. No string or object is made for one until it is asked for. */
export interface Hits {
  id: number;
  bytes: Buffer;
  shape: Shape;
  positions: number[];
}

export function pathsAt(
  { bytes, shape: { depths }, positions }: Hits,
  root: string,
  text = blockText(bytes),
): string[] {
  const names = new NameCursor(text);
  const prefixes = new Map([[0, root]]);
  const parentOf = (at: number): number => depths.lastIndexOf(depths[at]! - 1, at);
  const prefixOf = (folder: number): string => {
    const missing: number[] = [];
    for (; !prefixes.has(folder); folder = parentOf(folder)) missing.push(folder);
    let prefix = prefixes.get(folder)!;
    for (const at of missing.reverse()) prefixes.set(at, (prefix += `${names.moveTo(at).name}/`));
    return prefix;
  };
  let prefix = root;
  return positions.map((at, nth) => {
    const isNextSibling = positions[nth - 1] === at - 1 && depths[at - 1] === depths[at];
    if (at > 0 && !isNextSibling) prefix = prefixOf(parentOf(at));
    return prefix + names.moveTo(at).name;
  });
}

/** The first `most` of some hits, as callers get them. */
export async function matchesFrom(
  { index, file }: Lease,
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
  let paths: string[] | undefined;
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
  const bareEntries = (hits: Hits): Entry[] =>
    pathsAt(hits, root).map((path, at) => entryOf(path, hits.shape.kinds[hits.positions[at]!]!));
  const allPaths = (): string[] => (paths ??= found.flatMap((hits) => pathsAt(hits, root)));
  const isDense = count > found.length * DENSE_HITS;
  return {
    index,
    count,
    lines: (before, after) =>
      isDense
        ? hitLines(found, toBytes(before + root), toBytes(after))
        : toBytes(before + allPaths().join(after + before) + after),
    get paths() {
      return allPaths();
    },
    get entries() {
      return (entries ??= found.flatMap(bareEntries));
    },
  };
}
