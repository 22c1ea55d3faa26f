// The first stage of a selection: what matches the patterns and the conditions on stored fields, index by index.
import { AlcoveError, codeOf, problemOf } from '../../base/error.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { readLog } from '../../store/changes/change-log.ts';
import { ChangeTree } from '../../store/changes/change-tree.ts';
import { fieldsStamp, type FieldStore, openFields } from '../../store/fields/store.ts';
import { snapshotFile, type StoredIndex } from '../../store/indexes.ts';
import { FILE } from '../../store/snapshot/block.ts';
import type { Snapshot } from '../../store/snapshot/entry.ts';
import { openSnapshot } from '../../store/snapshot/reader.ts';
import { type BatchMatcher, withinTime } from '../matcher.ts';
import { type FoundEntry, type Matches, matchesOf, type Query } from '../query.ts';
import { isInStep, searchStore } from './from-fields.ts';
import { fieldsJoiner } from './join-fields.ts';
import { placePatterns } from './places.ts';
import type { SelectionPlan } from './plan.ts';
import type { Selection, SelectionContext } from './selection.ts';

export async function* candidates(
  query: Query & Pick<Selection, 'within'>,
  plan: SelectionPlan,
  indexes: StoredIndex[],
  context: SelectionContext,
): AsyncGenerator<Matches> {
  const places = [
    await placePatterns(query, indexes, context),
    await placePatterns({ ...query, in: query.within, lenient: true }, indexes, context),
  ];
  const usesFields = plan.columns.length > 0 || plan.needsFields;
  // Indexes that need nothing special are searched together, which lets the searcher open several at once.
  const plain: StoredIndex[] = [];
  for (const index of indexes) {
    const bounds = places.flatMap((patterns) => patterns.get(index) ?? []);
    const hasFields = usesFields && fieldsStamp(index.folder) !== undefined;
    if (!hasFields && plan.onlyStoredFiles) continue;
    if (!hasFields && bounds.length === 0) {
      plain.push(index);
      continue;
    }
    if (plain.length > 0) yield* context.searcher.search(query, plain.splice(0));
    const narrowed = { ...query, patterns: [...(query.patterns ?? []), ...bounds] };
    yield* hasFields ? withFields(narrowed, plan, index, context) : context.searcher.search(narrowed, [index]);
  }
  if (plain.length > 0) yield* context.searcher.search(query, plain);
}

async function* withFields(
  query: Query,
  plan: SelectionPlan,
  index: StoredIndex,
  context: SelectionContext,
): AsyncGenerator<Matches> {
  const report = (error: unknown): undefined => reportDamage(error, index, query);
  let store: FieldStore | undefined;
  try {
    store = attempt(() => openFields(index.folder), report);
    if (!store && plan.columns.length > 0) return;
    if (store && plan.onlyStoredFiles && isInStep(index, store)) {
      const scan = await scanToConsult(index, query);
      if (scan !== 'unreadable') {
        yield* fromStore(query, plan, index, store, scan, context);
        return;
      }
    }
    let join = fieldsJoiner(index, store, plan);
    for await (const { entries } of context.searcher.search({ ...query, details: true }, [index])) {
      const joined = attempt(() => join(entries), report);
      // Without a condition on them, damaged fields cost only themselves, and the names are still found.
      if (!joined && plan.columns.length > 0) return;
      if (!joined) join = (unjoined) => unjoined;
      yield matchesOf(index, joined ?? entries);
    }
  } catch (error) {
    report(error);
  } finally {
    store?.close();
  }
}

/** A catalog's scan, if its details are wanted. If it can't be opened, the searcher is left to find a newer one or to say why. */
async function scanToConsult(index: StoredIndex, query: Query): Promise<Snapshot | 'unreadable' | undefined> {
  if (index.kind === 'Database' || !query.details) return undefined;
  return openSnapshot(snapshotFile(index.folder, index.scans[0]!)).catch(() => 'unreadable' as const);
}

/** A test of whether a file has left a live database, of which the store hears a moment later. Undefined if none can have. */
function removalTest(index: StoredIndex): ((path: string) => boolean) | undefined {
  const batches = index.kind === 'Database' ? readLog(snapshotFile(index.folder, index.scans[0]!)).batches : [];
  if (batches.length === 0) return undefined;
  const tree = new ChangeTree();
  for (const { folders } of batches) for (const folder of folders) tree.apply(folder);
  return (path) => {
    const { node, isHidden } = tree.find(path);
    return node?.kind === undefined ? isHidden : node.kind !== FILE;
  };
}

async function* fromStore(
  query: Query,
  plan: SelectionPlan,
  index: StoredIndex,
  store: FieldStore,
  scan: Snapshot | undefined,
  { searcher }: SelectionContext,
): AsyncGenerator<Matches> {
  let matcher: BatchMatcher | undefined;
  try {
    const hasPatterns = [query.patterns, query.exclude, query.type].some((list) => list?.length);
    matcher = hasPatterns ? await searcher.matcherFor(query) : undefined;
    const search = { index, store, plan, isRemoved: removalTest(index), throwIfAborted: query.throwIfAborted };
    for await (const matches of searchStore({ ...search, match: matcher && withinTime(matcher, query) })) {
      yield scan ? matchesOf(index, await asRecorded(matches.entries, scan)) : matches;
    }
  } finally {
    matcher?.release();
    await scan?.close();
  }
}

async function asRecorded(files: FoundEntry[], scan: Snapshot): Promise<FoundEntry[]> {
  const entries: FoundEntry[] = [];
  for (const { path, fields } of files) {
    const entry = await scan.entry(path);
    if (entry?.type === 'file') entries.push(fields ? { ...entry, fields } : entry);
  }
  return entries;
}

function attempt<T>(work: () => T, onError: (error: unknown) => undefined): T | undefined {
  try {
    return work();
  } catch (error) {
    return onError(error);
  }
}

/** The search goes on with the other indexes. Any other error ends it. */
function reportDamage(error: unknown, index: StoredIndex, { onProblem }: Query): undefined {
  if (!onProblem || !['damaged', 'newer-format', 'EACCES', 'EIO'].includes(codeOf(error) ?? '')) throw error;
  const { message, remedy = `\`alcove update ${labelOf(index)}\` reads the tags again.`, code } = problemOf(error);
  onProblem(problemOf(new AlcoveError(code, `${labelOf(index)}: ${message}`, { remedy })));
}
