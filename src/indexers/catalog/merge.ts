import { comparePaths } from '../../base/bytes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { isArchiveName } from '../archives/archive-name.ts';
import {
  hasSameAnnotations,
  hasSameInode,
  hasSameStamp,
  inheritHash,
  isClockShift,
  isSameEntry,
} from './compare-entries.ts';
import { EarlierEntries } from './earlier-entries.ts';
import { CHANGED, LOOKALIKE, type MoveLedger, NEW } from './moves/ledger.ts';

const BATCH = 1024;
const HOUR_SECONDS = 3600;

type Members = Promise<Iterable<Entry> | undefined>;

export interface MergeRules {
  previous?: AsyncIterable<Entry[]>;
  /** False if the previous scan is of another disk: it is then only compared with. */
  inherit: boolean;
  /** Folders that could not be seen into, added as the walk reaches them. Their earlier entries are kept. */
  unreadable: Pick<Set<string>, 'has' | 'size'>;
  /** The `unseen` mark for one of those. */
  markOf?(path: string): string | undefined;
  /** Entries that are kept as they were: the points of absent mounts, and any folders above them that have gone too. */
  preserved: Set<string>;
  /** Is told what came and went. An archive that came is then not listed, since it may only have moved. */
  moves?: MoveLedger;
  /** Whether the scan hashes, so that a doubt about a file can be settled by reading it. */
  canRead?: boolean;
  /** The disk stores local time, so all its times move by an hour twice a year. */
  storesLocalTime?: boolean;
  /** List archives again even if they have not changed. */
  relist?: boolean;
  /** Set if archives are listed. Undefined for one that can't be. */
  membersOf?(archive: Entry): Members;
  /** Is asked about each unchanged archive. It keeps its members, unless this gives others. */
  revisedMembersOf?(archive: Entry): Members | undefined;
}

export interface MergeTally {
  changed: boolean;
  /** Whether an entry's hard links or its `unseen` mark differ, which an export must show. */
  annotated: boolean;
  /** Whether something differs that is no reason for a new scan, such as an inode number. */
  refreshed: boolean;
  /** How many entries the previous scan had, and how many of them are gone. Archive members count in neither. */
  had: number;
  dropped: number;
  /** How many entries are new, and how many differ from before. A folder's own times do not count as a difference. */
  added: number;
  modified: number;
}

/** The entries of a walk, with all that they inherit from the previous scan. Both are in walk order, and so is the result. */
export async function* mergeScans(
  walk: AsyncIterable<Entry[]>,
  rules: MergeRules,
  tally: MergeTally,
): AsyncGenerator<Entry[]> {
  const { inherit, unreadable, preserved, moves } = rules;
  const earlier = new EarlierEntries(rules.previous);
  let ready: Entry[] = [];
  let last: Entry | undefined;
  /** How many entries have been given, archive members aside. */
  let place = 0;
  /** Earlier entries that start with this prefix are kept. */
  let keepBelow: string | undefined;
  const isKept = (path: string): boolean => keepBelow !== undefined && path.startsWith(keepBelow);
  /** The prefix of the current archive, if its members are taken over from the previous scan. */
  let keptArchive: string | undefined;

  function emit(entry: Entry): void {
    ready.push(entry);
    last = entry;
    if (!entry.member) place++;
  }

  /** Marks an entry that can't be seen into, and starts to keep what was below it. */
  function markedIfUnseen(entry: Entry): Entry {
    const { path } = entry;
    if (unreadable.size === 0 || !unreadable.has(path)) return entry;
    if (inherit && !isKept(path)) keepBelow = path && `${path}/`;
    const unseen = rules.markOf?.(path);
    return unseen === entry.unseen ? entry : { ...entry, unseen };
  }

  /** Keeps or drops an earlier entry that the walk did not find. */
  function settleMissing(old: Entry): void {
    const kept = old.member
      ? keptArchive !== undefined && old.path.startsWith(keptArchive)
      : isKept(old.path) || preserved.has(old.path);
    if (!old.member) tally.had++;
    if (kept && hasParentInScan(last!, old)) {
      const entry = markedIfUnseen(old);
      tally.annotated ||= entry !== old;
      emit(entry);
      if (old.rotted !== undefined) moves?.noteStayed(old);
      if (old.archive) keptArchive = `${old.path}/`;
      return;
    }
    tally.changed = true;
    if (old.member) return;
    tally.dropped++;
    moves?.noteGone(old);
  }

  async function* settleMissingUpTo(path: string | undefined): AsyncGenerator<Entry[]> {
    for (;;) {
      if (earlier.needsRefill) await earlier.refill();
      const old = earlier.next;
      if (!old || (path !== undefined && comparePaths(old.path, path) >= 0)) return;
      settleMissing(old);
      earlier.advance();
      if (ready.length >= BATCH) yield ready.splice(0);
    }
  }

  /** Counts what became of a path, and tells the ledger. Returns whether the entry may have come from another path. */
  function account(entry: Entry, old: Entry | undefined, likeness: Likeness): boolean {
    if (!old) {
      if (entry.path === '') return false;
      tally.added++;
      moves?.noteArrived(entry, place, NEW);
      return true;
    }
    const hasOtherInode = !hasSameInode(old, entry);
    const hasStableInodes = old.birth !== undefined && entry.birth !== undefined;
    tally.refreshed ||= hasOtherInode;
    if (likeness === 'different') {
      tally.modified++;
      if (hasStableInodes && !hasOtherInode) return false;
      moves?.noteArrived(entry, place, CHANGED, old);
      return true;
    }
    if (hasStableInodes && hasOtherInode) {
      moves?.noteArrived(entry, place, LOOKALIKE, old);
      return true;
    }
    if (entry.linkGroup !== undefined || entry.rotted !== undefined) moves?.noteStayed(entry);
    return false;
  }

  for await (const batch of walk) {
    for (const found of batch) {
      const { path } = found;
      // Mostly the two scans are in step, and starting a generator for each entry would be slow.
      const { next } = earlier;
      const isBehind = next !== undefined && next.path !== path && comparePaths(next.path, path) < 0;
      if (isBehind || earlier.needsRefill) yield* settleMissingUpTo(path);
      const atPath = earlier.next?.path === path ? earlier.next : undefined;
      if (atPath) earlier.advance();
      const old = atPath?.member ? undefined : atPath;
      if (old && path !== '') tally.had++;

      // An entry with no mtime is one that the walk could not stat.
      const isHidden = found.mtime === undefined || (preserved.size > 0 && preserved.has(path));
      const isOldKept = inherit && isHidden && old?.type === found.type;
      const entry = markedIfUnseen(isOldKept ? old : found);
      let likeness: Likeness = 'same';
      if (old && !isOldKept) {
        likeness = likenessOf(old, entry, rules);
        if (entry.type === 'file' && likeness !== 'different') inheritContents(entry, old, likeness, inherit);
      }
      const mayHaveMoved = account(entry, old, likeness) && moves !== undefined;

      let members: Iterable<Entry> | undefined;
      if (rules.membersOf && entry.type === 'file' && !isOldKept) {
        if (inherit && old?.archive && likeness === 'same' && !rules.relist) {
          entry.archive = true;
          const revision = rules.revisedMembersOf?.(entry);
          if (revision) members = await revision;
        } else if (!mayHaveMoved && isArchiveName(path)) {
          members = await rules.membersOf(entry);
          if (members) entry.archive = true;
        }
      }
      keptArchive = entry.archive && !members ? `${path}/` : undefined;
      tally.changed ||= !old || members !== undefined || !isSameEntry(old, entry);
      if (old && !hasSameAnnotations(old, entry)) tally.annotated = true;
      emit(entry);
      if (!members) continue;
      for (const member of members) {
        ready.push(member);
        if (ready.length >= BATCH) yield ready.splice(0);
      }
    }
    yield ready;
    ready = [];
  }
  yield* settleMissingUpTo(undefined);
  yield ready;
}

/** `shifted`: a file's time has moved as with a change of time zone, and only reading it can tell that from an edit. */
type Likeness = 'same' | 'shifted' | 'different';

function likenessOf(old: Entry, entry: Entry, { canRead, storesLocalTime }: MergeRules): Likeness {
  if (old.type !== entry.type) return 'different';
  if (entry.type === 'dir') return 'same';
  if (entry.type !== 'file') return isSameEntry(old, entry) ? 'same' : 'different';
  if (hasSameStamp(old, entry)) return 'same';
  if (!isClockShift(old, entry)) return 'different';
  if (storesLocalTime && Math.abs(old.mtime! - entry.mtime!) === HOUR_SECONDS) return 'same';
  const canSettle = canRead === true && old.hash !== undefined;
  return canSettle || old.rotted !== undefined ? 'shifted' : 'different';
}

/** From another disk only rot is inherited, since the file may be a copy of the rotted one. Reading it will tell. */
function inheritContents(file: Entry, old: Entry, likeness: Likeness, isSameDisk: boolean): void {
  if (!isSameDisk && old.rotted === undefined) return;
  inheritHash(file, old);
  const mayBeRepaired =
    old.rotted !== undefined && (!isSameDisk || (old.birth !== undefined && !hasSameInode(old, file)));
  if (likeness === 'shifted' || mayBeRepaired) file.hashedEarly = true;
}

/** Whether the folder of a kept entry is in the new scan: it may now be ignored, or have become a file. */
function hasParentInScan(last: Entry, old: Entry): boolean {
  const prefix = old.path.slice(0, old.path.lastIndexOf('/') + 1);
  if (last.path.startsWith(prefix)) return true;
  return `${last.path}/` === prefix && (last.type === 'dir' || (last.archive === true && old.member === true));
}
