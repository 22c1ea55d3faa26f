// `differences` pairs entries by their exact paths. This pairs what is left over: first the paths that are only spelled
// differently (NFC and NFD), then the entries that have moved. For that, the changes wait in memory until the end.
import { isAscii } from '../../store/snapshot/fold.ts';
import { normalName } from '../browse/same-name.ts';
import { comparePair, type Difference, differences, type DiffOptions, hidesContents, type Side } from './diff.ts';
import { liesInAny } from './doubt.ts';
import { HashFilter } from './hash-filter.ts';
import { markMoves } from './moves.ts';

/** Past this, moves are not looked for, and only paths that may have another spelling wait. */
export const MAX_HELD_CHANGES = 500_000;

const BATCH_SIZE = 256;

export type RealChange = Difference & { change: 'added' | 'removed' | 'changed' };

export interface ChangeOptions extends DiffOptions {
  moves: boolean;
  /** Is called for each pair of files that was compared. */
  onCompared?: (by: NonNullable<Difference['by']>) => void;
  onTooMany?: () => void;
  signal?: AbortSignal;
}

/** What differs between two sides, in walk order. Past `MAX_HELD_CHANGES`, the paths that had to wait come last. */
export async function* changesBetween(before: Side, after: Side, options: ChangeOptions): AsyncGenerator<RealChange[]> {
  const { onCompared, signal } = options;
  const unmovedHashes = new HashFilter();
  const waiting: RealChange[] = [];
  let held: RealChange[] = [];
  let hasOverflowed = false;
  for await (const difference of differences(before, after, options)) {
    signal?.throwIfAborted();
    if (difference.by) onCompared?.(difference.by);
    if (options.moves && difference.before && difference.after) unmovedHashes.add(difference.before.hash);
    if (!isChange(difference)) continue;
    held.push(difference);
    if (held.length <= (hasOverflowed ? BATCH_SIZE : MAX_HELD_CHANGES)) continue;
    if (!hasOverflowed) options.onTooMany?.();
    hasOverflowed = true;
    for (const change of held) if (mayBeRespelled(change)) waiting.push(change);
    yield* inSlices(
      held.filter((change) => !mayBeRespelled(change)),
      signal,
    );
    held = [];
  }
  const changes = withSpellingsPaired([...waiting, ...held], [before, after], options);
  if (options.moves && !hasOverflowed) markMoves(changes, unmovedHashes);
  yield* inSlices(changes, signal);
}

function isChange(difference: Difference): difference is RealChange {
  return difference.change !== 'same';
}

function mayBeRespelled({ change, path }: RealChange): boolean {
  return change !== 'changed' && !isAscii(path);
}

function* inSlices(changes: RealChange[], signal: AbortSignal | undefined): Generator<RealChange[]> {
  for (let start = 0; start < changes.length; start += BATCH_SIZE) {
    signal?.throwIfAborted();
    yield changes.slice(start, start + BATCH_SIZE);
  }
}

/** A removed and an added path that differ only in their Unicode form become one pair, which is compared as any other. */
function withSpellingsPaired(changes: RealChange[], sides: [Side, Side], options: ChangeOptions): RealChange[] {
  const addedByPath = new Map<string, RealChange[]>();
  for (const change of changes) {
    if (!change.after || !mayBeRespelled(change)) continue;
    const path = normalName(change.path);
    addedByPath.set(path, [...(addedByPath.get(path) ?? []), change]);
  }
  if (addedByPath.size === 0) return changes;

  const replacements = new Map<RealChange, Difference | undefined>();
  const unknownFolders = new Set<string>();
  for (const change of changes) {
    if (!change.before || !mayBeRespelled(change)) continue;
    options.signal?.throwIfAborted();
    const path = normalName(change.path);
    const added = addedByPath.get(path)?.shift();
    if (!added?.after || liesInAny(path, unknownFolders)) continue;
    if (hidesContents(change.before, added.after)) unknownFolders.add(path);
    const pair = comparePair(change.before, added.after, sides, options);
    if (pair.by) options.onCompared?.(pair.by);
    replacements.set(change, pair);
    replacements.set(added, undefined);
  }
  return changes.flatMap((change) => {
    if (unknownFolders.size > 0 && liesInAny(normalName(change.path), unknownFolders)) return [];
    const result = replacements.has(change) ? replacements.get(change) : change;
    return result && isChange(result) ? [result] : [];
  });
}
