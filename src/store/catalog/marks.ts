// The marks on a scan's entries (rot, unconfirmed hashes, hard links, unseen folders), summed up in the scan's record.
// With these sums, `status` and an export's header need not read the entries.
import { isTemporaryName } from '../../base/atomic-write.ts';
import { nameOf } from '../../base/entry-path.ts';
import type { Entry, Snapshot } from '../snapshot/entry.ts';
import type { DiskIdentity } from './records.ts';

/** The record is stored in the head, which every search reads, so it names only this many unseen folders. */
const MAX_LISTED = 50;

/** How the name of a damaged file ends once `repair` has moved it aside. */
export const DAMAGED_ENDING = '.alcove-damaged';

export interface UnseenPlace {
  path: string;
  cause: string;
}

/** What is remembered of a rotted file. The keys mean what they do in an entry. */
export interface RotRecord {
  name: string;
  hash: string;
  rotted: number;
  rottedHash: string;
  unconfirmed?: true;
}

/** How many entries have each mark. A count of none is left out. */
export interface MarkCounts {
  rotted?: number;
  /** Rotted files aside: they have been read, and reading them again confirms nothing. */
  unconfirmed?: number;
  /** Names that have a `linkGroup`. */
  linked?: number;
  unseen?: number;
  /** The first of the unseen entries, in walk order. `unseenAround` gives them all. */
  firstUnseen?: UnseenPlace[];
}

/** What a scan's record says about the identity and the health of its files. */
export interface ScanMarks extends MarkCounts {
  /** The scan looked for hard links, so a file without a `linkGroup` has one name. Older and imported scans did not. */
  knowsLinks?: true;
  /** The file system that was on each of the scan's `mounts`. */
  mountedDisks?: (DiskIdentity & { path: string })[];
  /** The rules by which archives were listed. Under other rules, a rescan lists them again. */
  listedWith?: string;
  /** The latest rot that earlier scans knew of, whether or not those files are still there. It is not exported. */
  pastRot?: RotRecord[];
  /** `repair` may have left damaged files aside on this disk, which scans then leave out. It is not exported. */
  hadRot?: true;
}

/** Counts that replace any which a record has from the scan that it was copied from. */
export function noMarks(): MarkCounts {
  return { rotted: undefined, unconfirmed: undefined, linked: undefined, unseen: undefined, firstUnseen: undefined };
}

export function countMarks(counts: MarkCounts, entries: Entry[]): void {
  for (const entry of entries) {
    if (entry.rotted !== undefined) counts.rotted = (counts.rotted ?? 0) + 1;
    else if (entry.unconfirmed) counts.unconfirmed = (counts.unconfirmed ?? 0) + 1;
    if (entry.linkGroup !== undefined) counts.linked = (counts.linked ?? 0) + 1;
    if (entry.unseen === undefined) continue;
    counts.unseen = (counts.unseen ?? 0) + 1;
    counts.firstUnseen ??= [];
    if (counts.unseen <= MAX_LISTED) counts.firstUnseen.push({ path: entry.path, cause: entry.unseen });
  }
}

/** The unseen entries that hide a part of `path`: those above it, itself, and those below it. In walk order. */
export async function unseenAround(snapshot: Snapshot, path = ''): Promise<UnseenPlace[]> {
  const { unseen = 0, firstUnseen = [] } = (snapshot.meta.scan ?? {}) as MarkCounts;
  const overlaps = (other: string): boolean => holds(other, path) || holds(path, other);
  if (unseen === firstUnseen.length) return firstUnseen.filter((place) => overlaps(place.path));
  const places: UnseenPlace[] = [];
  for await (const batch of snapshot.entries()) {
    for (const entry of batch) {
      if (entry.unseen !== undefined && overlaps(entry.path)) places.push({ path: entry.path, cause: entry.unseen });
    }
  }
  return places;
}

/** Whether a scan has met the temporary file of a killed copy. That is no copy, since the next run removes it. */
export function isLeftOver({ path }: Entry): boolean {
  return path.endsWith('.tmp') && isTemporaryName(nameOf(path));
}

function holds(folder: string, path: string): boolean {
  return folder === '' || path === folder || path.startsWith(`${folder}/`);
}
