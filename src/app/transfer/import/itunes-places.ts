// Works out where the tracks of an iTunes library are on this machine.
import { basename, dirname, join } from 'node:path';
import type { ItunesLibrary } from '../../../formats/itunes/library.ts';
import { isRemote } from '../../../formats/playlists/file-url.ts';
import { partsOf, plainPath, type Rewrite, rewritesFrom, spellingsOf } from '../../../formats/playlists/spellings.ts';
import { Finder } from '../../../fs/originals/finder.ts';
import { below } from '../../../fs/originals/folder.ts';

/** How many tracks are tried in each folder that may be the music folder. */
const SAMPLE_SIZE = 50;

export interface Place {
  path: string;
  isFound: boolean;
}

export class TrackPlaces {
  readonly #finder = new Finder(undefined, { stamps: false });
  readonly #rewrites: Rewrite[];
  /** For a folder that was copied from inside the music folder. */
  readonly #innerRewrites: Rewrite[];
  readonly #places = new Map<string, Place>();

  /** `music` stands here for the library's `oldMusic`. `rewrite` is for any other folders. */
  constructor(oldMusic: string | undefined, music: string | undefined, rewrite: Record<string, string>) {
    const isMapped = oldMusic !== undefined && music !== undefined;
    this.#rewrites = rewritesFrom({ ...(isMapped && { [oldMusic]: music }), ...rewrite });
    // Since iTunes 9, the artists are in a `Music` inside the music folder, and people often copy only that.
    this.#innerRewrites = isMapped ? rewritesFrom({ [`${oldMusic}/Music`]: music }) : [];
  }

  /** A track that is found has its path as the disk spells it, which a Mac's letter case and Unicode form may not be. */
  async of(location: string): Promise<Place> {
    const place = this.#places.get(location) ?? (await this.#find(plainPath(location)));
    this.#places.set(location, place);
    return place;
  }

  async #find(old: string): Promise<Place> {
    // Windows writes a share as `file://localhost//server/share`, and some versions end a file's URL with a slash.
    const path = old.replace(/(?<=.)\/$/, '');
    const [mapped, inner] = [rewritten(path, this.#rewrites), rewritten(path, this.#innerRewrites)];
    for (const candidate of [mapped, inner, path]) {
      if (!candidate?.startsWith('/')) continue;
      const found = await this.#finder.find(candidate, undefined, true);
      if (!('miss' in found)) return { path: below(found.folder.path, found.name), isFound: true };
    }
    return { path: (mapped ?? path).normalize('NFC'), isFound: false };
  }
}

function rewritten(path: string, rewrites: Rewrite[]): string | undefined {
  const asWritten = spellingsOf(path, []);
  return spellingsOf(path, rewrites).find((spelling) => !asWritten.includes(spelling));
}

/** The locations of the files in the library's playlists, each once. */
export function fileLocations({ playlists }: ItunesLibrary): string[] {
  const locations = new Set(playlists.flatMap(({ tracks }) => tracks.flatMap(({ location }) => location ?? [])));
  return [...locations].filter((location) => !isRemote(location));
}

/** The library's music folder as a path of its machine. If it names none, it is the folder that holds all its files. */
export function oldMusicFolder(library: ItunesLibrary): string | undefined {
  if (library.musicFolder) return plainPath(library.musicFolder).replace(/\/+$/, '');
  const [first = [], ...others] = fileLocations(library).map((location) => partsOf(plainPath(location)).slice(0, -1));
  const differs = first.findIndex((part, at) => others.some((parts) => parts[at] !== part));
  return first.slice(0, differs < 0 ? undefined : differs).join('/') || undefined;
}

/** Of the usual places, the one that has most of the library's files. Undefined if no move would find more of them. */
export async function guessMusicFolder(
  library: ItunesLibrary,
  file: string,
  home: string,
): Promise<string | undefined> {
  const oldMusic = oldMusicFolder(library);
  if (oldMusic === undefined) return undefined;
  const locations = fileLocations(library);
  const step = Math.ceil(locations.length / SAMPLE_SIZE);
  const sample = locations.filter((_location, at) => at % step === 0);
  const parents = [dirname(file), join(home, 'Music'), join(home, 'Music', basename(dirname(oldMusic)))];
  let best: { folder?: string; found: number } = { found: -1 };
  for (const folder of [undefined, ...parents.flatMap((parent) => [join(parent, basename(oldMusic)), parent])]) {
    const places = new TrackPlaces(oldMusic, folder, {});
    let found = 0;
    for (const location of sample) if ((await places.of(location)).isFound) found++;
    if (found > best.found) best = { folder, found };
  }
  return best.folder;
}
