// Follows a playlist's entries through one gathering: which are in their places, which have moved, and which are lost.
// It reads no file's contents and searches no index. `workers/playlist/move-follower.ts` has jobs do that.
import { resolve } from 'node:path';
import { toBytes } from '../../../base/bytes.ts';
import type { ListEntry } from '../../../formats/playlists/entry.ts';
import { isRemote, pathInUrl, percentDecoded } from '../../../formats/playlists/file-url.ts';
import { plainPath } from '../../../formats/playlists/spellings.ts';
import type { Evidence, LostEntry, Move } from '../../../indexers/entries/find-moved.ts';
import type { EntryToRemember, Stamp } from '../../../indexers/entries/remember.ts';
import { type EntryIdentities, FOLDER_SIZE, hashToNumber } from '../../../store/entry-identities.ts';
import { ALCOVE_FS, mountHolding, readMountTable } from '../../../base/mount-table.ts';
import type { Finder, FoundName, Miss } from '../../originals/finder.ts';
import { below, type CachedFolder } from '../../originals/folder.ts';
import { isRelative, type ListOrigin } from './locate.ts';

/** Where an entry is written. One of `files` has no list. */
export interface EntryPlace {
  finder: Finder;
  list?: { file: string; real: string; origin: ListOrigin };
}

/** An entry that is not where it says. */
export interface Stray extends EntryPlace {
  /** As it is written. */
  address: string;
  /** Whether it has ever been found. */
  wasSeen: boolean;
  /** Where it is now, if that is known. `by` is undefined if an earlier search found it. */
  moved?: { path: string; by?: Evidence };
}

export interface TrackerOptions {
  onStray?: (stray: Stray) => void;
  /** Past this many found entries, no more are noted. `isFull` then says that `unrecorded` would be incomplete. */
  mostNoted?: number;
}

/** Where a moved entry was found, and how it looked there. */
export interface NewPlace {
  folder: CachedFolder;
  real: string;
  stamp: Stamp;
}

export class EntryTracker {
  /** The entries that have an identity and were not found. */
  readonly lost: LostEntry[] = [];
  /** By key. */
  readonly newPlaces = new Map<number, NewPlace>();
  moved = 0;
  readonly #identities: EntryIdentities;
  readonly #moves: ReadonlyMap<number, Move>;
  readonly #onStray: ((stray: Stray) => void) | undefined;
  readonly #mostNoted: number;
  /** The entries that were found. Three arrays take far less memory than an object for each. */
  readonly #found = { keys: [] as number[], folders: [] as CachedFolder[], names: [] as string[] };

  /** `moves` are those that a search has found, and that may not have been recorded yet. */
  constructor(
    identities: EntryIdentities,
    moves: ReadonlyMap<number, Move>,
    { onStray, mostNoted = Infinity }: TrackerOptions = {},
  ) {
    this.#identities = identities;
    this.#moves = moves;
    this.#onStray = onStray;
    this.#mostNoted = mostNoted;
  }

  /** Takes what was found at an entry's own address, and gives what to show for it. */
  async follow(entry: ListEntry, found: FoundName | Miss, place: EntryPlace): Promise<FoundName | Miss> {
    if (this.isFull && !('miss' in found)) return found;
    const address = localAddressOf(entry);
    if (address === undefined || ('miss' in found && found.miss !== 'absent')) return found;
    const key = keyOf(address, place.list?.origin.from);
    if (!('miss' in found)) return this.#note(key, found);

    const identity = this.#identities.get(key);
    if (entry.doubtful && !identity) return found;
    const move = this.#moves.get(key);
    const path = move?.path ?? identity?.movedTo;
    const stamp = move ?? identity;
    const there = path === undefined || !stamp ? undefined : await unchangedAt(path, stamp, place.finder);
    const moved = there && { path: below(there.folder.path, there.name), by: move?.by };
    this.#onStray?.({ ...place, address, wasSeen: identity !== undefined, moved });
    if (!there || !stamp) {
      if (identity) this.lost.push([key, identity.movedTo ?? plainPath(address, place.list?.origin.encodings[0])]);
      return found;
    }
    this.moved++;
    const real = below(there.folder.real, there.name);
    this.newPlaces.set(key, { folder: there.folder, real, stamp: { size: stamp.size, mtimeMs: stamp.mtimeMs } });
    return this.#note(key, there);
  }

  get isFull(): boolean {
    return this.#found.keys.length > this.#mostNoted;
  }

  /** The entries that are new, or have changed or moved since they were recorded. */
  async *unrecorded(): AsyncGenerator<EntryToRemember> {
    const { keys, folders, names } = this.#found;
    const mounts = readMountTable();
    for (const [at, folder] of folders.entries()) {
      const [key = 0, name = ''] = [keys[at], names[at]];
      // To read a file in another of Alcove's mounts could count as playing it.
      const { share } = folder.calls;
      if (share !== undefined && mountHolding(mounts, share)?.type === ALCOVE_FS) continue;
      const path = name === '' ? folder.real : below(folder.real, name);
      const stamp = this.newPlaces.get(key)?.stamp;
      const identity = this.#identities.get(key);
      await folder.disk.pause();
      const isRecorded = identity && identity.movedTo === (stamp ? path : undefined);
      if (!isRecorded || !(await hasStamp(folder, path, identity))) yield stamp ? [key, path, stamp] : [key, path];
    }
  }

  /**
   * The keys to keep, once the identities of entries that are no longer listed have piled up. Until then they stay, since a
   * list may be away or half saved.
   */
  keysToKeep(mostUnlisted: number): number[] | undefined {
    const listed = this.#found.keys.length + this.lost.length;
    if (this.#identities.count <= 2 * listed + mostUnlisted) return undefined;
    return [...this.#found.keys, ...this.lost.map(([key]) => key)];
  }

  #note(key: number, found: FoundName): FoundName {
    if (this.isFull || (found.observation !== 'file' && found.observation !== 'dir')) return found;
    this.#found.keys.push(key);
    this.#found.folders.push(found.folder);
    this.#found.names.push(found.name);
    return found;
  }
}

/** The first of an entry's addresses that is no stream. */
export function localAddressOf({ text, alternatives }: ListEntry): string | undefined {
  return isRemote(text) ? alternatives?.find((address) => !isRemote(address)) : text;
}

/** It is the same in any list, and whether the path is absolute, relative or a URL. Keys are stored, so it must not change. */
function keyOf(address: string, from: CachedFolder | undefined): number {
  const inUrl = pathInUrl(address);
  const path = inUrl === undefined ? address : percentDecoded(inUrl);
  const absolute = from && !path.startsWith('/') && isRelative({ text: path }) ? resolve(from.path, path) : path;
  return hashToNumber(absolute.isWellFormed() ? absolute : toBytes(absolute));
}

/** Another file may since have taken the place to which an entry had moved. */
async function unchangedAt(path: string, stamp: Stamp, finder: Finder): Promise<FoundName | undefined> {
  const found = await finder.find(path);
  if ('miss' in found) return undefined;
  return (await hasStamp(found.folder, below(found.folder.real, found.name), stamp)) ? found : undefined;
}

/** Whether a moved entry has changed, or another file has taken its new place. A list of names shows neither. */
export async function hasAnyChanged(places: Iterable<NewPlace>): Promise<boolean> {
  for (const { folder, real, stamp } of places) if (!(await hasStamp(folder, real, stamp))) return true;
  return false;
}

async function hasStamp(folder: CachedFolder, real: string, { size, mtimeMs }: Stamp): Promise<boolean> {
  try {
    const stats = await folder.disk.callsAt(real, folder.calls).lstat(real);
    return stats?.mtimeMs === mtimeMs && (stats.isDirectory() ? FOLDER_SIZE : stats.size) === size;
  } catch {
    return false;
  }
}
