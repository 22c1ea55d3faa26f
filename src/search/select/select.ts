// A selection is a search with conditions, places and an order. `find`, search folders and playlists all run this one.
// Matches flow through its stages in batches, the cheapest first, and a stage that has nothing to do is left out.
import { join } from 'node:path';
import { sentenceOf } from '../../base/error.ts';
import { isOpenSelector, selectorsIn, selects } from '../../base/resource-ref.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { type FoundEntry, type Matches, matchesOf } from '../query.ts';
import { candidates } from './candidates.ts';
import { planSelection, shortfallsOf, type Test } from './plan.ts';
import type { Selection, SelectionContext } from './selection.ts';
import { sorted } from './sorted.ts';

/** How many matches are looked up on the disk together. A search with a limit may look up that many more than it needs. */
const LOOKED_UP_AT_ONCE = 256;

type Stream = AsyncIterable<Matches>;

/** If no index can answer a condition, that is thrown, or with `lenient` is a warning. */
export async function* select(
  selection: Selection,
  indexes: StoredIndex[],
  context: SelectionContext,
): AsyncGenerator<Matches> {
  const { limit = Infinity, sort, detail } = selection;
  const shortfalls = shortfallsOf(selection, indexes, context.facets);
  const total = shortfalls.find(({ isTotal }) => isTotal);
  if (total && !selection.lenient) throw total.error;

  const plan = planSelection(selection, context.facets);
  const looksUpEarly = plan.needsDetails || context.existingBelow !== undefined;
  const query = { ...selection, limit: undefined, details: plan.needsDetails || detail !== 'paths' };
  let found: Stream = candidates(query, plan, indexes, context);
  if (plan.early.length > 0) found = passing(found, plan.early);
  if (looksUpEarly) found = asOnDisk(found, selection, context);
  if (plan.late.length > 0) found = passing(found, plan.late);
  if (sort.length > 0) found = sorted(found, { keys: sort, limit, scratch: context.paths.data });
  found = first(found, limit);
  if (detail === 'current' && !looksUpEarly) found = asOnDisk(found, selection, context);

  // Few people want tags for every index, so one that lacks them is mentioned only if it was named or nothing is found.
  const named = shortfalls.filter(
    ({ isTotal, lacking }) => isTotal || lacking.some((index) => isNamed(index, selection)),
  );
  for (const { error } of named) context.warn(sentenceOf(error));
  let isEmpty = true;
  for await (const matches of found) {
    isEmpty = false;
    yield matches;
  }
  if (isEmpty && named.length === 0) for (const { error } of shortfalls) context.warn(sentenceOf(error));
}

function isNamed(index: StoredIndex, selection: Selection): boolean {
  return selectorsIn(selection.in).some((selector) => !isOpenSelector(selector) && selects(selector, index));
}

async function* passing(found: Stream, tests: Test[]): Stream {
  for await (const { index, entries } of found) {
    yield matchesOf(
      index,
      entries.filter((entry) => tests.every((holds) => holds(entry))),
    );
  }
}

/** It also drops the batches that earlier stages have emptied. */
async function* first(found: Stream, limit: number): Stream {
  let wanted = limit;
  if (wanted === 0) return;
  for await (const matches of found) {
    if (matches.count === 0) continue;
    yield matches.count > wanted ? matchesOf(matches.index, matches.entries.slice(0, wanted)) : matches;
    wanted -= matches.count;
    if (wanted <= 0) return;
  }
}

/** A database holds only names, so its matches get their sizes and times from the disk. */
async function* asOnDisk(found: Stream, { throwIfAborted }: Selection, context: SelectionContext): Stream {
  const { existingBelow } = context;
  const shownAs = new Map<StoredIndex, StoredIndex>();
  for await (const matches of found) {
    const { index } = matches;
    if (index.kind === 'Catalog' && !existingBelow) {
      yield matches;
      continue;
    }
    const root = index.kind === 'Catalog' ? existingBelow?.(index) : '';
    if (root === undefined) continue;
    // Real paths are absolute, so they are shown as a database's are.
    const shown = shownAs.get(index) ?? { ...index, kind: 'Database' };
    shownAs.set(index, shown);
    const entries = matches.entries.filter(({ member }) => !member);
    for (let start = 0; start < entries.length; start += LOOKED_UP_AT_ONCE) {
      throwIfAborted?.();
      const recorded = entries.slice(start, start + LOOKED_UP_AT_ONCE);
      const now = await context.lookAt(recorded.map(({ path }) => (root === '' ? path : join(root, path))));
      const current = recorded.flatMap((entry, at): FoundEntry | [] => {
        const real = now[at];
        if (!real) return existingBelow ? [] : entry;
        return entry.fields ? { ...real, fields: entry.fields } : real;
      });
      yield matchesOf(shown, current);
    }
  }
}
