// The quick way to answer a condition on tags. The store of fields has its files' names too, so while it is in step with
// the scan, the matches are read off its columns and the scan is not opened.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { comparePaths } from '../../base/bytes.ts';
import { CURRENT, type RowGroup } from '../../store/fields/fields-file.ts';
import { groupsInMemory } from '../../store/fields/group-builder.ts';
import type { FieldStore } from '../../store/fields/store.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { UNLISTED } from '../../store/snapshot/block.ts';
import { type Hits, matchesAt, pathsAt } from '../hits.ts';
import type { Batch } from '../matcher.ts';
import { type FoundEntry, type Matches, matchesOf } from '../query.ts';
import { rowsMeeting } from '../where/columns.ts';
import type { SelectionPlan } from './plan.ts';

/** How many groups are searched before other requests get a turn. */
const GROUPS_A_TURN = 16;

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
    if (at % GROUPS_A_TURN === GROUPS_A_TURN - 1) await nextTurn();
    search.throwIfAborted?.();
    const group = file.group(at);
    const hits = await hitsIn(group, root, search);
    if (!hits) continue;
    if (changes.count === 0 && !isRemoved && !plan.needsFields) {
      yield matchesAt(index, root, [hits], { isDense: true });
      continue;
    }
    const entries = entriesAt(hits, group, root, plan).filter(({ path }) => !changes.hides(path) && !isRemoved?.(path));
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
    if (hits) found.push(...entriesAt(hits, group, root, search.plan));
  }
  return found;
}

async function hitsIn(group: RowGroup, root: string, { plan, match }: StoreSearch): Promise<Hits | undefined> {
  const rows = rowsMeeting(group, plan.columns);
  if (rows.length === 0) return undefined;
  const { names: bytes, shape } = group;
  const positions = rows.filter((row) => shape.kinds[row] === CURRENT);
  if (positions.length === 0) return undefined;
  if (!match) return { id: 0, bytes, shape, positions };
  // The kinds are part of the block's bytes, which were read for this search alone. The matcher skips what is unlisted.
  const kinds = shape.kinds as Uint8Array;
  kinds.fill(UNLISTED);
  for (const row of positions) kinds[row] = CURRENT;
  const [hits] = await match({ root, blocks: [{ id: 0, bytes }] });
  return hits;
}

function entriesAt(hits: Hits, group: RowGroup, root: string, { needsFields }: SelectionPlan): FoundEntry[] {
  return pathsAt(hits, root).map((path, at) =>
    needsFields ? { path, type: 'file', fields: group.fields(hits.positions[at]!) } : { path, type: 'file' },
  );
}

function byPath(a: { path: string }, b: { path: string }): number {
  return comparePaths(a.path, b.path);
}
