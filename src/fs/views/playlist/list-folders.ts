// An item of `lists` is a list, or a folder that stands for all the lists in and below it.
import { basename, extname } from 'node:path';
import { groupBy } from '../../../base/group-by.ts';
import { counted } from '../../../base/quantities.ts';
import { endingOf, isListFile } from '../../../formats/playlists/formats.ts';
import type { Finder } from '../../originals/finder.ts';
import type { CachedFolder } from '../../originals/folder.ts';
import { marksFrom, NameGiver, splitEnding } from '../short-name.ts';
import { FolderWalker } from './folder-tracks.ts';

const MAX_LISTS = 10_000;
const MAX_NAMES = 1_000_000;

export interface NamedList {
  file: string;
  /** The path of its folder under `layout: lists`, which no other list has. */
  name: string;
  /** It was found in a folder, and is not named in the manifest. */
  inFolder: boolean;
}

export interface FoundLists {
  lists: NamedList[];
  /** Every folder that was looked into. */
  folders: CachedFolder[];
  /** The items that are folders with no list in them. */
  emptyFolders: string[];
  warnings: string[];
}

/** The lists that the items of `lists` stand for, in order. An item that is no folder is a list, whether it is there or not. */
export async function listsIn(items: readonly string[], finder: Finder): Promise<FoundLists> {
  const found: FoundLists = { lists: [], folders: [], emptyFolders: [], warnings: [] };
  let names = 0;
  let walker: FolderWalker | undefined;
  for (const item of items) {
    const inside = await finder.find(`${item}/`);
    if ('miss' in inside) {
      found.lists.push({ file: item, name: stemOf(basename(item)), inFolder: false });
      continue;
    }
    walker ??= new FolderWalker(finder, () => ++names <= MAX_NAMES);
    const { tracks: files, folders, unread } = await walker.filesIn(inside.folder);
    const lists = files.filter(({ name }) => isCurrentList(name));
    const room = Math.max(0, MAX_LISTS - found.lists.length);
    for (const { folder, name } of lists.slice(0, room)) {
      const subfolders = folder.path.slice(inside.folder.path.length).split('/').filter(Boolean);
      found.lists.push({
        file: `${folder.path}/${name}`,
        name: [...subfolders, stemOf(name)].join('/'),
        inFolder: true,
      });
    }
    found.folders = found.folders.concat(folders);
    for (const [path, { why }] of unread) found.warnings.push(`${path}: ${why}`);
    if (lists.length === 0) found.emptyFolders.push(item);
    if (lists.length > room) found.warnings.push(`${item}: all past ${counted(MAX_LISTS, 'list')} is left out`);
    if (names > MAX_NAMES) found.warnings.push(`${item}: all past ${counted(MAX_NAMES, 'name')} is left out`);
  }
  markNamesakes(found.lists);
  return found;
}

/** A kept copy, such as `party.m3u~` or `party.m3u.bak`, is not a list of its own. */
function isCurrentList(name: string): boolean {
  return isListFile(name) && (endingOf(name) !== '.m3u' || /\.m3u8?$/i.test(name));
}

function stemOf(name: string): string {
  const [stem] = splitEnding(name);
  return /^\.*$/.test(stem) ? `_${stem}` : stem;
}

/** `party.m3u` and `party.pls` become `party (m3u)` and `party (pls)`. Lists with one ending are marked by their folders. */
function markNamesakes(lists: NamedList[]): void {
  const taken = new Set(lists.map(({ name }) => name));
  for (const [path, namesakes] of groupBy(lists, ({ name }) => name)) {
    const byFile = groupBy(namesakes, ({ file }) => file);
    if (byFile.size === 1) continue;
    const name = basename(path);
    const above = path.slice(0, -name.length);
    const giver = new NameGiver((other) => taken.has(above + other), { whole: true });
    const byEnding = groupBy([...byFile.keys()], extname);
    for (const [file, mentions] of byFile) {
      const hasOwnEnding = byEnding.get(extname(file))?.length === 1;
      const marks = hasOwnEnding ? [extname(file).slice(1)] : marksFrom(file.slice(0, file.lastIndexOf('/')));
      const marked = above + giver.apart(name, marks);
      taken.add(marked);
      for (const list of mentions) list.name = marked;
    }
  }
}
