// Finds a playlist's missing entries again. The indexes only say where to look: each file is judged as it is on the disk.
import { basename } from 'node:path';
import { groupBy } from '../../base/group-by.ts';
import type { Paths } from '../../base/paths.ts';
import type { OnProgress } from '../../base/progress.ts';
import { foldedName, partsOf } from '../../formats/playlists/spellings.ts';
import { type EntryIdentity, FOLDER_SIZE } from '../../store/entry-identities.ts';
import { Identifier, type Observed, type Prints, printsOf, WHOLE_BYTES } from './identify.ts';
import { endingOf, FOLDER_ENDING, indexedPaths } from './indexed-paths.ts';
import { readUnlessDamaged } from './remember.ts';

/** `path` is where it was last, and may be in another machine's spelling. */
export type LostEntry = [key: number, path: string];

/** How a file is known to be the entry, the surest first. */
export type Evidence = 'inode' | 'contents' | 'audio';

export interface Move extends Pick<EntryIdentity, 'key' | 'size' | 'mtimeMs'> {
  path: string;
  by: Evidence;
}

export interface FindMovedOrder {
  paths: Paths;
  file: string;
  lost: LostEntry[];
}

interface Wanted extends EntryIdentity {
  path: string;
  name: string;
  ending: string;
}

/** FAT keeps times to two seconds. */
const COARSE_TIME_MS = 2000;

export async function findMoved({ paths, file, lost }: FindMovedOrder, onProgress: OnProgress): Promise<Move[]> {
  const identities = readUnlessDamaged(file);
  const wanted = lost.flatMap(([key, path]): Wanted[] => {
    const identity = identities.get(key);
    if (!identity) return [];
    const name = foldedName(partsOf(path).at(-1) ?? '');
    return [{ ...identity, path, name, ending: identity.size === FOLDER_SIZE ? FOLDER_ENDING : endingOf(name) }];
  });
  const search = new Search(wanted, new Set(Array.from(identities, ({ inode }) => inode)), onProgress);
  // One that had moved before may only have been edited since.
  search.among(wanted.flatMap(({ movedTo }) => movedTo ?? []));
  if (search.left.length === 0) return search.moves;

  const endings = new Set(search.left.map(({ ending }) => ending));
  const indexed = await indexedPaths(paths, (ending) => endings.has(ending), onProgress);
  // Most files keep their names, and looking only at those spares a call for every other file.
  const names = new Set(search.left.map(({ name }) => name));
  search.byInode(indexed.flatMap(({ path }) => (names.has(foldedName(basename(path))) ? path : [])));
  const endingsLeft = new Set(search.left.map(({ ending }) => ending));
  search.among(indexed.flatMap(({ path, ending }) => (endingsLeft.has(ending) ? path : [])));
  return search.moves;
}

class Search {
  readonly moves: Move[] = [];
  left: Wanted[];
  readonly #identifier = new Identifier();
  /** The inodes of all the playlist's entries, found or not. */
  readonly #listedInodes: Set<number>;
  readonly #prints = new Map<string, Prints>();
  readonly #onProgress: OnProgress;
  #steps = 0;

  constructor(wanted: Wanted[], listedInodes: Set<number>, onProgress: OnProgress) {
    this.left = wanted;
    this.#listedInodes = listedInodes;
    this.#onProgress = onProgress;
  }

  /** Gives what it saw at those paths. */
  byInode(paths: string[]): Observed[] {
    const files = paths.flatMap((path) => {
      this.#step();
      return this.#identifier.observe(path) ?? [];
    });
    const byInode = groupBy(files, ({ inode }) => inode);
    this.#take('inode', ({ inode }) => (inode === 0 ? [] : (byInode.get(inode) ?? [])));
    return files;
  }

  among(paths: string[]): void {
    const files = this.byInode(paths);

    const sizes = new Set(this.left.map(({ size }) => size));
    const ofSameSize = files.filter(({ size }) => sizes.has(size));
    const byContents = groupBy(ofSameSize, (file) => this.#printsOf(file).contents);
    this.#take('contents', (entry) =>
      entry.contents === 0 ? [] : (byContents.get(entry.contents) ?? []).filter((file) => this.#isMoved(entry, file)),
    );

    const tracks = this.left.filter(({ audio }) => audio !== 0);
    const earliest = tracks.reduce((least, { seenAt }) => Math.min(least, seenAt), Infinity);
    const times = new Set(tracks.map(({ mtimeMs }) => Math.floor(mtimeMs)));
    const written = files.filter(({ mtimeMs }) => mtimeMs >= earliest || times.has(Math.floor(mtimeMs)));
    const byAudio = groupBy(written, (file) => this.#printsOf(file).audio);
    this.#take('audio', (entry) => {
      const alike = entry.audio === 0 ? [] : (byAudio.get(entry.audio) ?? []);
      const retagged = alike.filter((file) => this.#isRetagged(entry, file));
      // Their tags differ, so they are not equally good.
      return retagged.length === 1 ? retagged : [];
    });
  }

  /** Whether a file with the entry's contents is the entry, and not some other file that is like it. */
  #isMoved(entry: Wanted, file: Observed): boolean {
    const hasSameTime = isSameTime(entry.mtimeMs, file.mtimeMs);
    const hasSameName = foldedName(basename(file.path)) === entry.name;
    // Two revisions of a ROM or a disk image may differ only between the samples.
    const isOnlySampled = entry.size > WHOLE_BYTES && entry.audio === 0;
    if (isOnlySampled && !hasSameTime) return false;
    if (hasSameName) return true;
    // A file system without inodes may not note when a file was renamed.
    const isNew = file.inode === 0 ? hasSameTime || file.ctimeMs >= entry.seenAt : file.ctimeMs >= entry.seenAt;
    return isNew && !this.#isListed(file);
  }

  /** The same recording on another album has the same sound too. But that file has not been written since the entry was seen. */
  #isRetagged(entry: Wanted, file: Observed): boolean {
    const keptItsTime = Math.floor(file.mtimeMs) === Math.floor(entry.mtimeMs) && file.ctimeMs >= entry.seenAt;
    return (file.mtimeMs >= entry.seenAt || keptItsTime) && !this.#isListed(file);
  }

  #isListed({ inode }: Observed): boolean {
    return inode !== 0 && this.#listedInodes.has(inode);
  }

  /** Of several names for one file, or several copies, the one whose path is most like the old one is taken. */
  #take(by: Evidence, filesFor: (entry: Wanted) => Observed[]): void {
    this.left = this.left.filter((entry) => {
      this.#step();
      const files = filesFor(entry);
      const ranked = files.length > 1 ? files.toSorted(likestFirst(entry.path)) : files;
      const [best] = ranked;
      if (best) this.moves.push({ key: entry.key, path: best.path, size: best.size, mtimeMs: best.mtimeMs, by });
      return !best;
    });
  }

  #printsOf(file: Observed): Prints {
    this.#step();
    const prints = this.#prints.get(file.path) ?? printsOf(file);
    this.#prints.set(file.path, prints);
    return prints;
  }

  #step(): void {
    this.#onProgress({ activity: 'searching', done: ++this.#steps, unit: 'entries' });
  }
}

/** A copy's time may have been rounded by its file system, or by the program that made it. */
function isSameTime(a: number, b: number): boolean {
  const isRounded = a % 10 === 0 || b % 10 === 0;
  return Math.abs(a - b) <= (isRounded ? COARSE_TIME_MS : 1);
}

function likestFirst(old: string): (a: Observed, b: Observed) => number {
  const oldParts = new Set(partsOf(old).map(foldedName));
  const likeness = ({ path }: Observed): number =>
    partsOf(path).filter((part) => oldParts.has(foldedName(part))).length;
  return (a, b) => likeness(b) - likeness(a) || a.path.length - b.path.length;
}
