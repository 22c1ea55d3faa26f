// The quick way to answer a condition on tags. The store of fields has its files' names too, so while it is in step with
// the scan, the matches are read off its columns and the scan is not opened.
import { comparePaths, fromBytes, toBytes } from '../../base/bytes.ts';
import { CURRENT, type RowGroup } from '../../store/fields/fields-file.ts';
import { groupsInMemory } from '../../store/fields/group-builder.ts';
import { framed } from '../../store/fields/row-paths.ts';
import type { FieldStore } from '../../store/fields/store.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { UNLISTED } from '../../store/snapshot/block.ts';
import type { Hits } from '../hits.ts';
import type { Batch } from '../matcher.ts';
import { type FoundEntry, type Matches, matchesOf } from '../query.ts';
import { rowsMeeting } from '../where/columns.ts';
import type { SelectionPlan } from './plan.ts';

/** How many groups are searched before other requests get a turn. */
const GROUPS_A_TURN = 16;

type RowHits = ReturnType<RowGroup['currentAmong']>;

export interface StoreSearch {
  index: StoredIndex;
  store: FieldStore;
  plan: SelectionPlan;
  /** Matches the patterns, if there are any. */
  match?: (batch: Batch) => Promise<Hits[]>;
  /** Tells the files that the index no longer has, if there may be some. */
  isRemoved?: (path: string) => boolean;
  throwIfAborted?: () => void;
}

/** Whether the store's current records are of the files that the index's current scan has. */
export function isInStep(index: StoredIndex, store: FieldStore): boolean {
  if (store.scan === undefined || store.scan !== index.scans[0]?.id) return false;
  // A live database's changes follow its files. A catalog's may be those of a scan that is not committed.
  return index.kind === 'Database' || store.changeCount === 0;
}

/** The files for which the column conditions hold and the patterns match, in walk order. */
export async function* searchStore(search: StoreSearch): AsyncGenerator<Matches> {
  const { index, store, plan, isRemoved } = search;
  const { file, changes } = store;
  if (!file) return;
  const { root, groups } = file.directory;
  const changed = (await changedMatches(search, root)).filter(({ path }) => !isRemoved?.(path));
  for (let at = 0; at < groups.length; at++) {
    if (at % GROUPS_A_TURN === GROUPS_A_TURN - 1) await new Promise(setImmediate);
    search.throwIfAborted?.();
    const group = file.group(at);
    const hits = await hitsIn(group, root, search);
    if (!hits) continue;
    if (changes.count === 0 && !isRemoved && !plan.needsFields) {
      yield bareMatches(index, hits);
      continue;
    }
    const entries = entriesAt(hits, group, plan).filter(({ path }) => !changes.hides(path) && !isRemoved?.(path));
    const nextStart = groups[at + 1]?.first;
    const later = nextStart === undefined ? -1 : changed.findIndex(({ path }) => comparePaths(path, nextStart) >= 0);
    const due = changed.splice(0, later < 0 ? changed.length : later);
    yield matchesOf(index, due.length > 0 ? [...entries, ...due].sort(byPath) : entries);
  }
  if (changed.length > 0) yield matchesOf(index, changed);
}

/** The matches among the records of the log. */
async function changedMatches(search: StoreSearch, root: string): Promise<FoundEntry[]> {
  const found: FoundEntry[] = [];
  for (const group of groupsInMemory(root, [...search.store.changes.put.values()].sort(byPath))) {
    const hits = await hitsIn(group, root, search);
    if (hits) found.push(...entriesAt(hits, group, search.plan));
  }
  return found;
}

async function hitsIn(group: RowGroup, root: string, { plan, match }: StoreSearch): Promise<RowHits | undefined> {
  let rows = rowsMeeting(group, plan.columns);
  if (rows.length > 0 && match) {
    // The matcher skips what is unlisted. The kinds are part of the block's bytes, which were read for this search alone.
    const kinds = group.shape.kinds as Uint8Array;
    const current = rows.filter((row) => kinds[row] === CURRENT);
    kinds.fill(UNLISTED);
    for (const row of current) kinds[row] = CURRENT;
    const [hits] = await match({ root, blocks: [{ id: 0, bytes: group.names }] });
    rows = hits?.positions ?? [];
  }
  const hits = rows.length > 0 ? group.currentAmong(rows) : undefined;
  return hits?.rows.length ? hits : undefined;
}

function pathsOf({ paths }: RowHits): string[] {
  return fromBytes(paths.bytes.subarray(0, -1)).split('\0');
}

function entriesAt(hits: RowHits, group: RowGroup, { needsFields }: SelectionPlan): FoundEntry[] {
  return pathsOf(hits).map((path, at) =>
    needsFields ? { path, type: 'file', fields: group.fields(hits.rows[at]!) } : { path, type: 'file' },
  );
}

/** Matches that are printed without a string or an object being made for each. */
function bareMatches(index: StoredIndex, hits: RowHits): Matches {
  let whole: Matches | undefined;
  const made = (): Matches => {
    whole ??= matchesOf(
      index,
      pathsOf(hits).map((path) => ({ path, type: 'file' })),
    );
    return whole;
  };
  return {
    index,
    count: hits.rows.length,
    lines: (before, after) => framed(hits.paths, toBytes(before), toBytes(after)),
    get paths() {
      return made().paths;
    },
    get entries() {
      return made().entries;
    },
  };
}

function byPath(a: { path: string }, b: { path: string }): number {
  return comparePaths(a.path, b.path);
}
