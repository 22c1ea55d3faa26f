// Tells which removed entries are added ones in a new place. Files are paired on the evidence of `CLUES`. A folder has
// moved if most of its files went to one new folder, and then the rest of its entries are looked for there.
import { childOf, parentOf } from '../../base/entry-path.ts';
import { groupBy } from '../../base/group-by.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { normalName, normalNameOf } from '../browse/same-name.ts';
import { compareEntries, type Difference } from './diff.ts';
import type { HashFilter } from './hash-filter.ts';
import { areComparable } from './match.ts';

interface Clue {
  /** Files with equal keys may be one file. Undefined if the clue says nothing about this one. */
  keyOf(file: Entry, unmovedHashes: HashFilter): string | undefined;
  /** If several files have one key, pair them in order. Otherwise they stay unpaired. */
  inOrder: boolean;
}

/** The strongest first. */
const CLUES: Clue[] = [
  {
    keyOf: ({ inode, volume, size, mtime, mtimeNs }) =>
      inode === undefined ? undefined : `${volume} ${inode} ${size} ${mtime} ${mtimeNs}`,
    inOrder: true,
  },
  { keyOf: ({ hash, size, path }) => (hash && size ? `${hash} ${normalNameOf(path)}` : undefined), inOrder: true },
  {
    // If a file with these contents has stayed, the new one may as well be a copy of that.
    keyOf: ({ hash, size }, unmovedHashes) => (hash && size && !unmovedHashes.has(hash) ? hash : undefined),
    inOrder: false,
  },
  {
    keyOf: ({ size, mtime, path }) =>
      size && mtime !== undefined ? `${size} ${mtime} ${normalNameOf(path)}` : undefined,
    inOrder: true,
  },
  {
    // Whole seconds are too common to go by without a name.
    keyOf: ({ size, mtime, mtimeNs }) => (size && mtimeNs ? `${size} ${mtime} ${mtimeNs}` : undefined),
    inOrder: false,
  },
];

/** A removed or an added entry. */
interface End {
  change: Difference;
  entry: Entry;
}

/** Sets `movedTo` and `movedFrom` on the changes, which are in walk order. */
export function markMoves(changes: Difference[], unmovedHashes: HashFilter): void {
  const removed = changes.flatMap((change) => (change.before && !change.after ? { change, entry: change.before } : []));
  const added = changes.flatMap((change) => (change.after && !change.before ? { change, entry: change.after } : []));
  if (removed.length === 0 || added.length === 0) return;
  const likely = pairFiles(removed, added, unmovedHashes);
  markFolders(removed, added, likely);
  const isLeft = ({ change }: End): boolean => change.movedTo === undefined && change.movedFrom === undefined;
  for (const [from, to] of pairFiles(removed.filter(isLeft), added.filter(isLeft), unmovedHashes)) mark(from, to);
}

function mark(from: End, to: End): void {
  from.change.movedTo = to.entry.path;
  to.change.movedFrom = from.entry.path;
}

function pairFiles(removed: End[], added: End[], unmovedHashes: HashFilter): Map<End, End> {
  const pairs = new Map<End, End>();
  const taken = new Set<End>();
  for (const clue of CLUES) {
    const keyOf = ({ entry }: End): string | undefined =>
      entry.type === 'file' ? clue.keyOf(entry, unmovedHashes) : undefined;
    const unpaired = removed.filter((end) => !pairs.has(end));
    const sources = groupBy(unpaired, keyOf);
    // The clue says nothing of these.
    sources.delete(undefined);
    if (sources.size === 0) continue;
    const untaken = added.filter((end) => !taken.has(end));
    for (const [key, targets] of groupBy(untaken, keyOf)) {
      const froms = sources.get(key) ?? [];
      if (!clue.inOrder && froms.length + targets.length > 2) continue;
      for (const [at, from] of froms.entries()) {
        const to = targets[at];
        if (!to || hashesDisagree(from.entry, to.entry)) continue;
        pairs.set(from, to);
        taken.add(to);
      }
    }
  }
  return pairs;
}

function hashesDisagree(a: Entry, b: Entry): boolean {
  return areComparable(a.hash, b.hash) && a.hash !== b.hash;
}

/** Marks the folders that have moved, and all that went along with them unchanged. */
function markFolders(removed: End[], added: End[], likely: Map<End, End>): void {
  const addedByPath = new Map(added.map((end) => [normalName(end.entry.path), end]));
  const tallies = talliesOf(removed, likely, addedByPath);
  const newPlaces = new Map<string, string>();
  const freeEnd = (path: string | undefined): End | undefined => {
    const end = path === undefined ? undefined : addedByPath.get(normalName(path));
    return end?.change.movedFrom === undefined ? end : undefined;
  };
  for (const from of removed) {
    const { path, type, archive } = from.entry;
    const newParent = newPlaces.get(parentOf(path));
    const along = freeEnd(newParent === undefined ? undefined : childOf(newParent, normalNameOf(path)));
    const isUnchanged = along && compareEntries(from.entry, along.entry, {}).change === 'same';
    const to = freeEnd(winnerOf(tallies.get(path))) ?? (isUnchanged ? along : undefined);
    if (!to) continue;
    mark(from, to);
    if (type === 'dir' || archive) newPlaces.set(path, to.entry.path);
  }
}

/** For a removed folder: how many files with contents it had, and how many went to the same place in each new folder. */
interface Tally {
  files: number;
  votes: Map<string, number>;
}

function talliesOf(removed: End[], likely: Map<End, End>, addedByPath: Map<string, End>): Map<string, Tally> {
  const tallies = new Map<string, Tally>();
  for (const end of removed) {
    const { path, type, size } = end.entry;
    if (type === 'dir') tallies.set(path, { files: 0, votes: new Map() });
    let to = likely.get(end)?.entry.path;
    if (type !== 'file' || (!size && to === undefined)) continue;
    // Go up both paths for as long as their names agree.
    for (let from = path; from !== ''; from = parentOf(from)) {
      const tally = tallies.get(parentOf(from));
      if (!tally) break;
      tally.files++;
      to = to !== undefined && normalNameOf(to) === normalNameOf(from) ? parentOf(to) : undefined;
      if (to === undefined || addedByPath.get(normalName(to))?.entry.type !== 'dir') continue;
      tally.votes.set(to, (tally.votes.get(to) ?? 0) + 1);
    }
  }
  return tallies;
}

function winnerOf(tally: Tally | undefined): string | undefined {
  if (!tally) return undefined;
  return [...tally.votes].find(([, votes]) => votes * 2 > tally.files)?.[0];
}
