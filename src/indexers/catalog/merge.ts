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
  /** Folders, as the walk comes to them, that are not all there to be seen. What they held is kept. */
  unseen: Set<string>;
  /** Entries that are kept as they were: the points of absent mounts, and any folders above them that have gone too. */
  held: Set<string>;
  /** List archives again even if they have not changed. */
  relist?: boolean;
  /** Set if archives are listed. Undefined for one that can't be. */
  membersOf?(archive: Entry): Promise<Iterable<Entry> | undefined>;
  /** Sees each regular file that is on the disk, once it has any hash that it inherits. May set its hash. */
  onFile?(file: Entry): void;
}

export interface MergeTally {
  changed: boolean;
  /** The previous scan's entries, and those of them that are no more. Archive members count in neither. */
  had: number;
  dropped: number;
}

/** The entries of a walk, with all that they inherit from the previous scan. Both are in walk order, and so is the result. */
export async function* mergeScans(
  walk: AsyncIterable<Entry[]>,
  rules: MergeRules,
  tally: MergeTally,
): AsyncGenerator<Entry[]> {
  const { inherit, unseen, held } = rules;
  const earlier = new EarlierEntries(rules.previous);
  let ready: Entry[] = [];
  let last: Entry | undefined;
  /** What lay below this, a path with its final slash, is kept. */
  let keepBelow: string | undefined;
  const isKept = (path: string): boolean => keepBelow !== undefined && path.startsWith(keepBelow);
  const keepFrom = (path: string): void => {
    if (inherit && !isKept(path)) keepBelow = path && `${path}/`;
  };
  /** The archive whose members are inherited, or have been listed afresh. */
  let inherited: string | undefined;

  /** An earlier entry that the walk did not meet. */
  function passOver(old: Entry): void {
    const kept = old.member
      ? inherited !== undefined && old.path.startsWith(inherited)
      : isKept(old.path) || held.has(old.path);
    if (!old.member) tally.had++;
    if (kept && hasPlaceAfter(last!, old)) {
      ready.push((last = old));
      if (unseen.has(old.path)) keepFrom(old.path);
      if (old.archive) inherited = `${old.path}/`;
    } else {
      tally.changed = true;
      if (!old.member) tally.dropped++;
    }
  }

  async function* passOverUpTo(path: string | undefined): AsyncGenerator<Entry[]> {
    for (; ; earlier.advance()) {
      if (earlier.spent) await earlier.refill();
      const old = earlier.next;
      if (!old || (path !== undefined && comparePaths(old.path, path) >= 0)) return;
      passOver(old);
      if (ready.length >= BATCH) yield ready.splice(0);
    }
  }

  for await (const batch of walk) {
    for (let entry of batch) {
      if (earlier.spent || (earlier.next && earlier.next.path !== entry.path)) {
        if (earlier.spent || comparePaths(earlier.next!.path, entry.path) < 0) yield* passOverUpTo(entry.path);
      }
      const old = earlier.next?.path === entry.path ? earlier.next : undefined;
      if (old) earlier.advance();
      if (old && !old.member && old.path !== '') tally.had++;
      const usable = inherit && old && !old.member && old.type === entry.type ? old : undefined;
      inherited = undefined;
      let members: Iterable<Entry> | undefined;
      if (usable && (entry.mtime === undefined || (held.size > 0 && held.has(entry.path)))) {
        entry = usable;
        if (entry.archive) inherited = `${entry.path}/`;
      } else if (entry.type === 'file') {
        const same = usable && hasSameStamp(usable, entry) ? usable : undefined;
        if (same?.hash) entry.hash = same.hash;
        rules.onFile?.(entry);
        if (rules.membersOf && same?.archive && !rules.relist) inherited = `${entry.path}/`;
        else if (rules.membersOf && isArchiveName(entry.path)) members = await rules.membersOf(entry);
        if (inherited !== undefined || members) entry.archive = true;
      }
      if (!tally.changed && !(old && isSameEntry(old, entry) && !members)) tally.changed = true;
      ready.push((last = entry));
      if (unseen.size > 0 && unseen.has(entry.path)) keepFrom(entry.path);
      if (members) for (const member of members) if (ready.push(member) >= BATCH) yield ready.splice(0);
    }
    yield ready;
    ready = [];
  }
  yield* passOverUpTo(undefined);
  yield ready;
}

/** Whether the folder of a kept entry is in the new scan: it may now be ignored, or have become a file. */
function hasPlaceAfter(last: Entry, old: Entry): boolean {
  const prefix = old.path.slice(0, old.path.lastIndexOf('/') + 1);
  if (last.path.startsWith(prefix)) return true;
  return `${last.path}/` === prefix && (last.type === 'dir' || (last.archive === true && old.member === true));
}
