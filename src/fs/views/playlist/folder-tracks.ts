import { ALCOVE_FS, readMountTable } from '../../../base/mount-table.ts';
import { inNaturalOrder } from '../../../base/natural-order.ts';
import { isListFile } from '../../../formats/playlists/formats.ts';
import type { Finder, FoundName, Miss } from '../../originals/finder.ts';
import type { CachedFolder } from '../../originals/folder.ts';
import { isAudioOrVideo } from './media.ts';

const MAX_DEPTH = 100;
/** Stands for the listing of a folder that can't be listed. No name has a slash. */
const UNLISTED = '/';

export interface FolderTracks {
  tracks: FoundName[];
  /** Every folder that was entered. */
  folders: CachedFolder[];
  /** The folders whose files are not known, by path. */
  unread: [path: string, why: Miss][];
}

/** Lists the folders that one playlist names. */
export class FolderWalker {
  readonly #finder: Finder;
  readonly #mayGoOn: () => boolean;
  /** A view shows files that are elsewhere too, and may be endless. The kernel's folders hold no tracks. */
  readonly #notEntered = new Set(
    readMountTable()
      .filter(({ type }) => [ALCOVE_FS, 'proc', 'sysfs', 'devtmpfs'].includes(type))
      .map(({ path }) => path),
  );

  /** `mayGoOn` is asked before each name. */
  constructor(finder: Finder, mayGoOn: () => boolean) {
    this.#finder = finder;
    this.#mayGoOn = mayGoOn;
  }

  /**
   * The audio and video files in and below a folder, in the order of their names, as a player would add them. If it has
   * none, every file with an ending is taken, but for lists, so that a folder of games or photos works too.
   */
  async tracksIn(folder: CachedFolder): Promise<FolderTracks> {
    const all = await this.filesIn(folder);
    const media = all.tracks.filter(({ name }) => isAudioOrVideo(name));
    const isSheetOrTrack = ({ name }: FoundName): boolean =>
      name.includes('.') && (!isListFile(name) || /\.cue$/i.test(name));
    return { ...all, tracks: media.length > 0 ? media : all.tracks.filter(isSheetOrTrack) };
  }

  /** The same, with every file that is not hidden. */
  async filesIn(folder: CachedFolder): Promise<FolderTracks> {
    const all: FolderTracks = { tracks: [], folders: [], unread: [] };
    await this.#walk(folder, 0, all);
    return all;
  }

  /** A link to a folder is not followed, so the walk can't go round in a loop. */
  async #walk(folder: CachedFolder, depth: number, result: FolderTracks): Promise<void> {
    const finder = this.#finder;
    const names = await folder.ask('tracks', ({ all, listed }) =>
      listed ? all.filter((name) => !name.startsWith('.')) : [UNLISTED],
    );
    folder.settle();
    result.folders.push(folder);
    if (names[0] === UNLISTED || depth > MAX_DEPTH) {
      const why = depth > MAX_DEPTH ? 'it is nested too deeply' : "the folder can't be listed";
      result.unread.push([folder.path, { miss: 'unusable', why }]);
      return;
    }
    for (const name of inNaturalOrder(names, (each) => each)) {
      if (!this.#mayGoOn()) return;
      await finder.disk.pause();
      const found = await finder.find(name, folder);
      if ('miss' in found) {
        if (found.miss === 'unusable') result.unread.push([`${folder.path}/${name}`, found]);
      } else if (found.observation === 'dir') {
        const inner = await finder.find(`${name}/`, folder);
        if (!('miss' in inner) && !this.#notEntered.has(inner.folder.real))
          await this.#walk(inner.folder, depth + 1, result);
      } else {
        const end = await finder.follow(found);
        // A broken link is kept, to be reported as missing.
        if ('miss' in end || end.observation === 'file') result.tracks.push(found);
      }
    }
  }
}
