import { comparePaths } from '../../base/bytes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { isArchiveName } from '../archives/archive-name.ts';
import { hasSameStamp, isSameEntry } from './compare-entries.ts';
import { EarlierEntries } from './earlier-entries.ts';

const BATCH = 1024;

export interface MergeRules {
  previous?: AsyncIterable<Entry[]>;
  /** False if the previous scan is of another disk: it is then only compared with. */
  inherit: boolean;
  /** Folders that could not be read, added as the walk reaches them. Their earlier entries are kept. */
  unreadable: Set<string>;
  /** Entries that are kept as they were: the points of absent mounts, and any folders above them that have gone too. */
  preserved: Set<string>;
  /** List archives again even if they have not changed. */
  relist?: boolean;
  /** Set if archives are listed. Undefined for one that can't be. */
  membersOf?(archive: Entry): Promise<Iterable<Entry> | undefined>;
  /** Called for each regular file on the disk, after it has inherited any earlier hash. May set its hash. */
  onFile?(file: Entry): void;
}

export interface MergeTally {
  changed: boolean;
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
  const { inherit, unreadable, preserved } = rules;
  const earlier = new EarlierEntries(rules.previous);
  let ready: Entry[] = [];
  let last: Entry | undefined;
  /** Earlier entries that start with this prefix are kept. */
  let keepBelow: string | undefined;
  const isKept = (path: string): boolean => keepBelow !== undefined && path.startsWith(keepBelow);
  const keepFrom = (path: string): void => {
    if (inherit && !isKept(path)) keepBelow = path && `${path}/`;
  };
  /** The prefix of the current archive, if its members are taken over from the previous scan. */
  let keptArchive: string | undefined;

  function emit(entry: Entry): void {
    ready.push(entry);
    last = entry;
  }

  /** Keeps or drops an earlier entry that the walk did not find. */
  function settleMissing(old: Entry): void {
    const kept = old.member
      ? keptArchive !== undefined && old.path.startsWith(keptArchive)
      : isKept(old.path) || preserved.has(old.path);
    if (!old.member) tally.had++;
    if (kept && hasParentInScan(last!, old)) {
      emit(old);
      if (unreadable.has(old.path)) keepFrom(old.path);
      if (old.archive) keptArchive = `${old.path}/`;
    } else {
      tally.changed = true;
      if (!old.member) tally.dropped++;
    }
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

  for await (const batch of walk) {
    for (let entry of batch) {
      // Mostly the two scans are in step, and starting a generator for each entry would be slow.
      const { next } = earlier;
      const isBehind = next !== undefined && next.path !== entry.path && comparePaths(next.path, entry.path) < 0;
      if (isBehind || earlier.needsRefill) yield* settleMissingUpTo(entry.path);
      const old = earlier.next?.path === entry.path ? earlier.next : undefined;
      if (old) earlier.advance();
      if (old && !old.member && old.path !== '') tally.had++;
      const usable = inherit && old && !old.member && old.type === entry.type ? old : undefined;
      keptArchive = undefined;
      let members: Iterable<Entry> | undefined;
      // An entry with no mtime is one that the walk could not stat.
      if (usable && (entry.mtime === undefined || (preserved.size > 0 && preserved.has(entry.path)))) {
        entry = usable;
        if (entry.archive) keptArchive = `${entry.path}/`;
      } else if (entry.type === 'file') {
        const same = usable && hasSameStamp(usable, entry) ? usable : undefined;
        if (same?.hash) entry.hash = same.hash;
        rules.onFile?.(entry);
        if (rules.membersOf && same?.archive && !rules.relist) keptArchive = `${entry.path}/`;
        else if (rules.membersOf && isArchiveName(entry.path)) members = await rules.membersOf(entry);
        if (keptArchive !== undefined || members) entry.archive = true;
      }
      tally.changed ||= !old || members !== undefined || !isSameEntry(old, entry);
      if (old && !old.member) {
        if (isModified(old, entry)) tally.modified++;
      } else if (entry.path !== '') {
        tally.added++;
      }
      emit(entry);
      if (unreadable.size > 0 && unreadable.has(entry.path)) keepFrom(entry.path);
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

function isModified(old: Entry, entry: Entry): boolean {
  if (old.type !== entry.type) return true;
  // A kept entry is the earlier one itself, and may have no mtime to compare.
  if (entry.type === 'dir' || old === entry) return false;
  return entry.type === 'file' ? !hasSameStamp(old, entry) : !isSameEntry(old, entry);
}

/** Whether the folder of a kept entry is in the new scan: it may now be ignored, or have become a file. */
function hasParentInScan(last: Entry, old: Entry): boolean {
  const prefix = old.path.slice(0, old.path.lastIndexOf('/') + 1);
  if (last.path.startsWith(prefix)) return true;
  return `${last.path}/` === prefix && (last.type === 'dir' || (last.archive === true && old.member === true));
}
