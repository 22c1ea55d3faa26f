// What each kept scan of an index changed, and the trail of one file or folder through those scans.
import { codeOf } from '../../base/error.ts';
import type { ScanRecord, StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { IndexPath } from '../browse/index-path.ts';
import { normalName } from '../browse/same-name.ts';
import { openTree } from '../browse/tree.ts';
import { changesBetween, type RealChange } from './changes.ts';
import { type Aspect, compareEntries, sideOf } from './diff.ts';

export interface ChangeCounts {
  added: number;
  removed: number;
  changed: number;
  /** These are not among the added and the removed. */
  moved: number;
}

/** What became of a place in one scan. */
export interface Step extends Partial<ChangeCounts> {
  scan: ScanRecord;
  /** `first`: the oldest kept scan has it, so what came before is not known. */
  change: 'first' | 'added' | 'moved' | 'changed' | 'unchanged' | 'removed';
  path: string;
  movedFrom?: string;
  what: Aspect[];
  /** As the scan has it. For a removed place, as it last was. */
  entry: Entry;
  /** Of the files below a folder. */
  size?: number;
  files?: number;
}

type PlaceInScan = Pick<Step, 'scan' | 'path' | 'entry' | 'size' | 'files'>;

/** The scans that `undo` has not taken back, the newest first. */
export function keptScans(index: StoredIndex): ScanRecord[] {
  return index.scans.filter(({ undone }) => !undone);
}

/** The newest first. The path may be one that the place had in any kept scan; the newest such scan decides what is meant. */
export async function* historyOf(place: IndexPath, signal?: AbortSignal): AsyncGenerator<Step> {
  const { index } = place;
  const scans = keptScans(index);
  const anchor = await newestWith(place, scans, signal);
  let at = scans.indexOf(anchor.scan);
  let newer = anchor;
  for (; at > 0; at--) {
    const scan = scans[at - 1]!;
    const next = await follow(index, newer, scan, 'forward', signal);
    if (!next) {
      yield { ...newer, scan, change: 'removed', what: [] };
      break;
    }
    newer = next;
  }
  for (const scan of scans.slice(at + 1)) {
    const older = await follow(index, newer, scan, 'back', signal);
    if (!older) {
      yield { ...newer, change: 'added', what: [] };
      return;
    }
    yield await stepBetween(index, older, newer, signal);
    newer = older;
  }
  yield { ...newer, change: 'first', what: [] };
}

async function newestWith(place: IndexPath, scans: ScanRecord[], signal?: AbortSignal): Promise<PlaceInScan> {
  for (const scan of scans) {
    const found = await lookUpIfThere({ ...place, scan }, signal);
    if (found) return found;
  }
  // This throws the error that suggests a similar name.
  return lookUp(place, signal);
}

async function lookUp(place: IndexPath, signal?: AbortSignal): Promise<PlaceInScan> {
  const { snapshot, path, top, scan } = await openTree(place, signal);
  try {
    const totals = top.type === 'dir' ? await snapshot.totalsOf(path) : undefined;
    return { scan: scan!, path, entry: top, size: totals?.size ?? top.size, files: totals?.files };
  } finally {
    await snapshot.close();
  }
}

async function lookUpIfThere(place: IndexPath, signal?: AbortSignal): Promise<PlaceInScan | undefined> {
  try {
    return await lookUp(place, signal);
  } catch (error) {
    if (codeOf(error) === 'not-found') return undefined;
    throw error;
  }
}

/** The same file or folder in a neighbouring scan. The scans are compared only if it is not at the same path. */
async function follow(
  index: StoredIndex,
  known: PlaceInScan,
  scan: ScanRecord,
  direction: 'forward' | 'back',
  signal?: AbortSignal,
): Promise<PlaceInScan | undefined> {
  const samePath = await lookUpIfThere({ index, scan, path: known.path }, signal);
  // A database has no sizes or times by which to tell a move.
  if (samePath || index.kind === 'Database') return samePath;
  const [older, newer] = direction === 'forward' ? [known.scan, scan] : [scan, known.scan];
  const whole = { index, path: '' };
  for await (const change of changesOf({ ...whole, scan: older }, { ...whole, scan: newer }, signal)) {
    const path = direction === 'forward' ? change.movedTo : change.movedFrom;
    if (change.path === known.path && path !== undefined) return lookUp({ index, scan, path }, signal);
  }
  return undefined;
}

async function stepBetween(
  index: StoredIndex,
  older: PlaceInScan,
  newer: PlaceInScan,
  signal?: AbortSignal,
): Promise<Step> {
  const { what } = compareEntries(older.entry, newer.entry, { exactTimes: true });
  const areFolders = older.entry.type === 'dir' && newer.entry.type === 'dir';
  const counts = areFolders ? await countChanges({ index, ...older }, { index, ...newer }, signal) : undefined;
  const step = { ...newer, ...counts, what };
  if (normalName(older.path) !== normalName(newer.path)) return { ...step, change: 'moved', movedFrom: older.path };
  const hasChanged = what.length > 0 || Object.values(counts ?? {}).some((count) => count !== 0);
  return { ...step, change: hasChanged ? 'changed' : 'unchanged' };
}

async function countChanges(older: IndexPath, newer: IndexPath, signal?: AbortSignal): Promise<ChangeCounts> {
  const counts = { added: 0, removed: 0, changed: 0, moved: 0 };
  for await (const { change, movedFrom, movedTo } of changesOf(older, newer, signal)) {
    if (movedFrom === undefined) counts[movedTo === undefined ? change : 'moved']++;
  }
  return counts;
}

async function* changesOf(older: IndexPath, newer: IndexPath, signal?: AbortSignal): AsyncGenerator<RealChange> {
  const before = await openTree(older, signal);
  try {
    const after = await openTree(newer, signal);
    try {
      const options = { exactTimes: true, moves: true, signal };
      for await (const batch of changesBetween(sideOf(before, false), sideOf(after, false), options)) yield* batch;
    } finally {
      await after.snapshot.close();
    }
  } finally {
    await before.snapshot.close();
  }
}
