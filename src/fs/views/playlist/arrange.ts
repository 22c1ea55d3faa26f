import { basename, dirname } from 'node:path';
import { toBytes } from '../../../base/bytes.ts';
import { groupBy } from '../../../base/group-by.ts';
import { markedName, marksFrom, splitEnding, portableName, withoutLeadingNumber } from '../short-name.ts';
import { type Item, itemIdentity } from './item.ts';
import { showApart } from './layout/clashes.ts';
import { FolderBuilder, type FolderOf, listFolders, placedFolders, type Spell, treeFolders } from './layout/folders.ts';
import type { Sidecar } from './sidecars.ts';
import { isTemplate, showsLists } from './layout/setting.ts';
import type { PlaylistViewSpec } from './spec.ts';

/** A folder of the view. */
export type ViewFolder = Map<string, Item | ViewFolder>;

type Style = Pick<PlaylistViewSpec, 'layout' | 'duplicates' | 'names' | 'numbered' | 'renumber'>;

/** Gives every item its folder and its name. With `layout: lists`, each of `lists` has a folder even if it is empty. Pure. */
export function arrange(items: Item[], style: Style, lists: readonly string[] = []): ViewFolder {
  const portable = style.names === 'portable';
  const spell = (name: string): string => markedName(portable ? portableName(name) : name);
  const root = new FolderBuilder(portable);
  const folderOf = makeFolders(style.layout, items, root, spell, lists);
  const listed = items.filter((item) => !item.sidecar);

  const show = (item: Item, name: string): void => folderOf(item).put(name, item);
  const marksOf = (item: Item): string[] =>
    style.layout === 'tree' ? [] : marksFrom(item.folder?.path ?? dirname(item.target!)).map(spell);
  /** Files that can keep their own names go first, so that a generated name never takes one of those. */
  const showAll = (group: Item[], nameOf: (item: Item) => string, laterWins: boolean): void => {
    const clashing = new Map<FolderBuilder, Map<string, [Item, string]>>();
    for (const item of group) {
      const name = nameOf(item);
      const builder = folderOf(item);
      const occupant = builder.occupant(name);
      if (occupant === undefined || (laterWins && !(occupant instanceof Map))) {
        show(item, name);
      } else if (occupant instanceof Map || itemIdentity(occupant) !== itemIdentity(item)) {
        const inFolder = clashing.get(builder) ?? new Map<string, [Item, string]>();
        clashing.set(builder, inFolder.set(itemIdentity(item), [item, name]));
      }
    }
    for (const [{ giver }, inFolder] of clashing) {
      for (const [item, name] of inFolder.values()) show(item, giver.apart(name, marksOf(item)));
    }
  };

  const numbers = style.numbered ? numbersOf(listed, style) : undefined;
  const nameOf = (item: Item): string => {
    const name = item.shownAs ?? item.name;
    const number = numbers?.get(item);
    return spell(number === undefined ? name : `${number} ${style.renumber ? withoutLeadingNumber(name) : name}`);
  };
  if (isTemplate(style.layout) && style.duplicates !== 'last') showApart(listed, nameOf, folderOf, spell);
  else showAll(listed, nameOf, style.duplicates === 'last');

  const sidecars: Sidecar[] = items.slice(listed.length);
  if (sidecars.length === 0) return root.branch;
  // A player finds `Intro.lrc` and `Film.en.srt` by the track's name, so they follow it when it is numbered or renamed.
  const trackPaths = pathsIn(root.branch);
  for (const [track, followers] of followersByTrack(sidecars, portable)) {
    const trackPath = trackPaths.get(track);
    if (trackPath === undefined) continue;
    const builder = folderOf(track);
    const shownName = basename(trackPath);
    const [shownStem, ending] = splitEnding(shownName);
    const stem = sharedStem(shownStem, new Map([...followers, [track, ending]]), builder, () => marksOf(track));
    if (stem !== shownStem) {
      builder.remove(shownName);
      show(track, stem + ending);
    }
    showAll([...followers.keys()], (sidecar) => spell(stem + (followers.get(sidecar) ?? '')), false);
  }
  showAll(
    sidecars.filter(({ namedAfter }) => !namedAfter),
    ({ name }) => spell(name),
    false,
  );
  return root.branch;
}

function makeFolders(
  layout: string,
  items: Item[],
  root: FolderBuilder,
  spell: Spell,
  lists: readonly string[],
): FolderOf {
  if (layout === 'tree') return treeFolders(items, root, spell);
  if (layout === 'lists') return listFolders(items, root, spell, lists);
  return isTemplate(layout) ? placedFolders(items, root, spell) : () => root;
}

/** Each item's place in the playlist, or in its own list if that has a folder. A file has one number in all its folders. */
function numbersOf(items: Item[], { layout }: Style): Map<Item, string> {
  const numbers = new Map<Item, string>();
  const hasListFolders = showsLists(layout);
  for (const group of hasListFolders ? groupBy(items, ({ list }) => list).values() : [items]) {
    const width = Math.max(3, String(group.filter(({ again }) => !again).length).length);
    let number = 0;
    for (const item of group) {
      if (!item.again) number++;
      numbers.set(item, String(number).padStart(width, '0'));
    }
  }
  return numbers;
}

/** For each track, the sidecars that are named after it, each with what follows the stem in its name. */
function followersByTrack(sidecars: Sidecar[], portable: boolean): Map<Item, Map<Item, string>> {
  const byTrack = new Map<Item, Map<Item, string>>();
  for (const sidecar of sidecars) {
    if (!sidecar.namedAfter) continue;
    const { track, suffix } = sidecar.namedAfter;
    const followers = byTrack.get(track) ?? new Map<Item, string>();
    followers.set(sidecar, portable ? portableName(suffix) : suffix);
    byTrack.set(track, followers);
  }
  return byTrack;
}

/**
 * A stem under which a track and all its sidecars can be shown, each with its suffix. That is nearly always the track's own.
 * But `Intro.mp3` and `Intro.flac` from two albums can't both have an `Intro.lrc`, and a long name leaves no room for `.en.srt`.
 */
function sharedStem(
  stem: string,
  suffixes: Map<Item, string>,
  builder: FolderBuilder,
  marksOf: () => string[],
): string {
  const family = [...suffixes];
  const spare = family.reduce((most, [, suffix]) => Math.max(most, toBytes(suffix).length), 0);
  const marked = (mark?: string): string => markedName(stem, mark, { whole: true, spare });
  const isFree = (candidate: string): boolean =>
    family.every(([item, suffix]) => {
      const occupant = builder.occupant(candidate + suffix);
      return occupant === undefined || (!(occupant instanceof Map) && itemIdentity(occupant) === itemIdentity(item));
    });
  if (isFree(marked())) return marked();
  const byFolder = marksOf().map(marked).find(isFree);
  if (byFolder !== undefined) return byFolder;
  let number = 2;
  while (!isFree(marked(String(number)))) number++;
  return marked(String(number));
}

/** Where each item is shown. One that lost its name to a later item, or is a repeat, is not here. */
export function pathsIn(branch: ViewFolder): Map<Item, string> {
  return new Map(Array.from(viewNamesIn(branch), ([item, [path]]) => [item, path!]));
}

/** The same once `ln` may have given an item several names. */
export function viewNamesIn(branch: ViewFolder, prefix = '', paths = new Map<Item, string[]>()): Map<Item, string[]> {
  for (const [name, node] of branch) {
    if (node instanceof Map) viewNamesIn(node, `${prefix}${name}/`, paths);
    else paths.set(node, [...(paths.get(node) ?? []), prefix + name]);
  }
  return paths;
}
