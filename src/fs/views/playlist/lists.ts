// Turns a playlist's lists into items. An M3U may name further M3Us and folders, which are followed within limits.
import { basename } from 'node:path';
import { AlcoveError } from '../../../base/error.ts';
import { formatCount } from '../../../base/quantities.ts';
import { MAX_LINES } from '../../../formats/playlists/entry.ts';
import { isRemote } from '../../../formats/playlists/file-url.ts';
import { ForeignTextError } from '../../../formats/playlists/formats.ts';
import { plainPath, type Rewrite, rewritesFrom } from '../../../formats/playlists/spellings.ts';
import type { FoundName, Miss } from '../../originals/finder.ts';
import { below, type CachedFolder } from '../../originals/folder.ts';
import { realPathOf } from '../../originals/originals.ts';
import { FolderWalker } from './folder-tracks.ts';
import type { Gathering } from './gather.ts';
import { itemAt } from './item.ts';
import { showsLists } from './layout/setting.ts';
import { chooseEncodings } from './list-encoding.ts';
import { type ListCheck, type ListFile, openList, unreadable, untilReadable } from './list-file.ts';
import { type FoundLists, listsIn, type NamedList } from './list-folders.ts';
import { isRelative, type ListOrigin, locateEntry } from './locate.ts';
import { MissingRelativePaths } from './suggest-base.ts';
import { MissingPaths } from './suggest-rewrite.ts';
import { localAddressOf } from './tracker.ts';
import { UnusedRewrites } from './unused-rewrites.ts';

/** These limits are for all that the lists of one playlist bring in by naming other lists and folders. */
const MAX_NESTED_LISTS = 10_000;
const MAX_NESTED_BYTES = 256 * 1024 * 1024;
const MAX_DEPTH = 16;

const NO_LOCATION: Miss = { miss: 'unusable', why: 'it has no location' };
const unusable = (why: string): Miss => ({ miss: 'unusable', why });

export class ListReader {
  /** One for each list that was read. */
  readonly checks = new Map<string, ListCheck>();
  /** The nested lists, and with a `/` at the end the folders, that were read. */
  readonly nestedPaths = new Set<string>();
  /** The names of the playlist's own lists that could be read. */
  readonly names: string[] = [];
  readonly #gathering: Gathering;
  readonly #rewrites: Rewrite[];
  readonly #unusedRewrites: UnusedRewrites;
  #base: CachedFolder | undefined;
  #walker: FolderWalker | undefined;
  /** The real paths of the lists that are being read, the outermost first. */
  readonly #open: string[] = [];
  readonly #nested = { lists: 0, bytes: 0, names: 0 };

  constructor(gathering: Gathering) {
    this.#gathering = gathering;
    this.#rewrites = rewritesFrom(gathering.spec.rewrite);
    this.#unusedRewrites = new UnusedRewrites(this.#rewrites);
  }

  async addAll(): Promise<FoundLists> {
    const { spec, finder, tally, items } = this.#gathering;
    if (spec.base !== undefined) {
      const found = await finder.find(`${spec.base}/`);
      if ('miss' in found) tally.note(`base ${spec.base}: ${found.why}`);
      else this.#base = found.folder;
    }
    const found = await listsIn(spec.lists, finder);
    for (const { real } of found.folders) this.nestedPaths.add(`${real}/`);
    for (const line of found.warnings) tally.note(line);
    for (const folder of found.emptyFolders) {
      if (!showsLists(spec.layout)) throw unreadable(folder, 'bad-input', 'it is a folder that holds no list');
      tally.note(`${folder} holds no list`);
    }
    const refusals: AlcoveError[] = [];
    for (const list of found.lists) {
      const refusal = await this.#addNamedList(list);
      if (refusal && !list.inFolder) refusals.push(refusal);
    }
    // A playlist that has something else to show keeps showing it.
    const shown = items.length + spec.files.length + spec.symlinks.length + found.folders.length;
    if (refusals[0] && shown === 0) throw refusals[0];
    if (spec.lists.length > 0) for (const line of this.#unusedRewrites.warnings()) tally.note(line);
    return found;
  }

  /** Where lists come and go, or each has a folder, one that can't be read costs only itself. Its error is returned. */
  async #addNamedList({ file, name, inFolder }: NamedList): Promise<AlcoveError | undefined> {
    const { spec, mountPath, tally, items } = this.#gathering;
    const start = items.length;
    if (inFolder && start >= MAX_LINES) {
      tally.note(`the lists hold more than ${formatCount(MAX_LINES)} files, and the later lists are left out`);
      return undefined;
    }
    try {
      await this.#addList(file, await this.#openList(file));
    } catch (error) {
      const standsAlone = inFolder || showsLists(spec.layout) || error instanceof ForeignTextError;
      if (!(error instanceof AlcoveError) || !standsAlone) throw error;
      this.#open.length = 0;
      items.length = start;
      tally.noteFirst(`${basename(file)}: ${error.message}`);
      if (!this.checks.has(file)) this.checks.set(file, untilReadable(file, mountPath));
      return error;
    }
    this.names.push(name);
    if (showsLists(spec.layout)) for (const item of items.slice(start)) item.list = name;
    return undefined;
  }

  /** Even a list that is then refused is checked for changes, so that mending it shows. */
  #openList(file: string): Promise<ListFile> {
    const { spec, finder, mountPath } = this.#gathering;
    return openList(file, finder, mountPath, spec.encoding, (check, size) => {
      if (this.#open.length > 0) this.#nested.bytes += size;
      if (!this.checks.has(file)) this.checks.set(file, check);
    });
  }

  async #addList(file: string, list: ListFile): Promise<void> {
    const { spec, paths, mountPath, finder, tally, tracker } = this.#gathering;
    const name = basename(file);
    const isNested = this.#open.length > 0;
    if (list.isOddlyEmpty) tally.note(`${name}: the file is empty, so saving it may have failed`);
    const origin = { finder, ...this.#foldersFor(list), rewrites: this.#rewrites, home: paths.home, encodings: [] };
    const { encodings, doubt } = await chooseEncodings(list, origin, spec.encoding);
    if (doubt !== undefined) tally.note(`${name}: ${doubt}`);
    const decodingOrigin: ListOrigin = { ...origin, encodings };
    const place = { finder, list: { file, real: list.real, origin: decodingOrigin } };
    const missing = new MissingPaths();
    const missingRelative = new MissingRelativePaths();

    this.#open.push(list.real);
    for (const entry of list.entries) {
      if (isNested && !this.#mayGoOn()) break;
      if (entry.unlocated) {
        tally.miss(plainPath(entry.text, encodings[0]) || 'a track with no title', NO_LOCATION, name);
        continue;
      }
      if (!spec.relativeLines && isRelative(entry) && !isRemote(entry.text)) continue;
      this.#unusedRewrites.see(entry, encodings);
      await finder.disk.pause();
      const located = await locateEntry(entry, decodingOrigin);
      const found = tracker ? await tracker.follow(entry, located, place) : located;
      const mayExpand = list.expands && !('miss' in found) && (found.observation !== 'file' || isM3uName(found.name));
      const miss = mayExpand ? await this.#expand(found, name) : await this.#addFile(found);
      if (!miss || entry.doubtful) continue;
      const local = localAddressOf(entry);
      if (local === undefined) {
        tally.streams++;
        continue;
      }
      const path = plainPath(local, encodings[0]);
      tally.miss(path, miss, name);
      if (miss.miss !== 'absent') continue;
      if (!missing.add(path)) missingRelative.add(path);
    }
    this.#open.pop();

    // Each suggestion looks at the disk, and there may be thousands of nested lists.
    if (tally.isFull) return;
    for (const line of await missing.suggestions(file, paths.home, mountPath)) tally.note(line);
    const suggestion = this.#base ? undefined : await missingRelative.suggestion(file, paths.home, mountPath);
    if (suggestion !== undefined) tally.note(suggestion);
  }

  /** `base` is meant for the lists that the manifest names. A list inside an album counts from its own folder first. */
  #foldersFor({ folder }: ListFile): Pick<ListOrigin, 'from' | 'otherwiseFrom'> {
    if (!this.#base) return { from: folder };
    const isNested = this.#open.length > 0;
    return isNested ? { from: folder, otherwiseFrom: this.#base } : { from: this.#base, otherwiseFrom: folder };
  }

  async #addFile(found: FoundName | Miss): Promise<Miss | undefined> {
    const { spec, finder, items } = this.#gathering;
    const item = 'miss' in found ? found : await itemAt(found, finder, spec.followLinks);
    if ('miss' in item) return item;
    items.push(item);
    return undefined;
  }

  async #expand(found: FoundName, listedIn: string): Promise<Miss | undefined> {
    const { spec, finder } = this.#gathering;
    const end = spec.followLinks ? await finder.follow(found) : found;
    if ('miss' in end) return this.#addFile(found);
    if (end.observation === 'dir') return this.#addFolder(found, listedIn);
    if (end.observation === 'file' && isM3uName(found.name)) return this.#addNestedList(found, realPathOf(end));
    return this.#addFile(found);
  }

  /** A fault in a nested list is a warning, as a missing track is. */
  async #addNestedList(found: FoundName, real: string): Promise<Miss | undefined> {
    if (this.#open.includes(real)) return unusable('it is a list that leads back to itself, and is read only once');
    if (this.#open.length > MAX_DEPTH) return unusable(`lists are nested more than ${MAX_DEPTH} deep`);
    if (++this.#nested.lists > MAX_NESTED_LISTS || this.#nested.bytes > MAX_NESTED_BYTES)
      return unusable(`it is past the limit of ${formatCount(MAX_NESTED_LISTS)} nested lists, or 256 MiB of them`);
    const file = below(found.folder.path, found.name);
    const depth = this.#open.length;
    this.nestedPaths.add(file);
    try {
      await this.#addList(file, await this.#openList(file));
      return undefined;
    } catch (error) {
      if (!(error instanceof AlcoveError)) throw error;
      this.#open.length = depth;
      return unusable(error.message);
    }
  }

  async #addFolder(found: FoundName, listedIn: string): Promise<Miss | undefined> {
    const { finder, tally } = this.#gathering;
    const inside = await finder.find(`${found.name || '.'}/`, found.folder);
    if ('miss' in inside) return inside;
    // A stray `//` or `\` is far more likely than a wish for the whole machine.
    if (inside.folder.real === '/') return unusable('it is the root folder');
    this.#walker ??= new FolderWalker(finder, () => this.#mayGoOn());
    const { tracks, unread, folders } = await this.#walker.tracksIn(inside.folder);
    for (const { real } of folders) this.nestedPaths.add(`${real}/`);
    for (const [path, why] of unread) tally.miss(path, why, listedIn);
    for (const track of tracks) {
      const miss = await this.#addFile(track);
      if (miss) tally.miss(below(track.folder.path, track.name), miss, listedIn);
    }
    // A folder with no tracks is treated as in any other list.
    return tracks.length + unread.length === 0 ? this.#addFile(found) : undefined;
  }

  /** Counts one line of a nested list, or one name in a folder. */
  #mayGoOn(): boolean {
    if (++this.#nested.names <= MAX_LINES) return true;
    const limit = formatCount(MAX_LINES);
    this.#gathering.tally.note(`nested lists and folders hold more than ${limit} names, and the rest is left out`);
    return false;
  }
}

function isM3uName(name: string): boolean {
  return /\.m3u8?$/i.test(name);
}
