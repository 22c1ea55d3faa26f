import { basename, dirname } from 'node:path';
import { isWithin, toBytes } from '../../../base/bytes.ts';
import { foldedName } from '../../../formats/playlists/spellings.ts';
import type { CachedFolder } from '../../originals/folder.ts';
import { markedName, marksFrom, NameGiver, splitEnding, portableName } from '../short-name.ts';
import type { Item } from './item.ts';
import type { Sidecar } from './sidecars.ts';
import type { PlaylistViewSpec } from './spec.ts';

/** A folder of the view. */
export type ViewFolder = Map<string, Item | ViewFolder>;

type Style = Pick<PlaylistViewSpec, 'layout' | 'duplicates' | 'names' | 'numbered' | 'renumber'>;

/** One folder of the view while it is filled. */
class FolderBuilder {
  readonly branch: ViewFolder = new Map();
  readonly giver = new NameGiver((name) => this.occupant(name) !== undefined);
  /** The shown name for each folded one, where letter case tells no names apart. */
  readonly #folded: Map<string, string> | undefined;

  constructor(portable: boolean) {
    this.#folded = portable ? new Map() : undefined;
  }

  occupant(name: string): Item | ViewFolder | undefined {
    return this.branch.get(this.#folded?.get(foldedName(name)) ?? name);
  }

  remove(name: string): void {
    this.branch.delete(this.#folded?.get(foldedName(name)) ?? name);
  }

  put(name: string, node: Item | ViewFolder): void {
    this.remove(name);
    this.#folded?.set(foldedName(name), name);
    this.branch.set(name, node);
  }
}

/** Gives every item its folder and its name. Pure. */
export function arrange(items: Item[], style: Style): ViewFolder {
  const portable = style.names === 'portable';
  const spell = (name: string): string => markedName(portable ? portableName(name) : name);
  const root = new FolderBuilder(portable);
  const builderOf = style.layout === 'tree' ? treeOf(items, root, spell, portable) : () => root;
  const listed = items.filter((item) => !item.sidecar);
  const width = Math.max(3, String(listed.length).length);

  const show = (item: Item, name: string): void => builderOf(item.folder).put(name, item);
  const marksOf = (item: Item): string[] =>
    style.layout === 'tree' ? [] : marksFrom(item.folder?.path ?? dirname(item.target!)).map(spell);
  /** Files that can keep their own names go first, so that a generated name never takes one of those. */
  const showAll = (group: Item[], nameOf: (item: Item, at: number) => string, laterWins: boolean): void => {
    const clashing = new Map<string, [Item, string]>();
    for (const [at, item] of group.entries()) {
      const name = nameOf(item, at);
      const occupant = builderOf(item.folder).occupant(name);
      if (occupant === undefined || (laterWins && !(occupant instanceof Map))) show(item, name);
      else if (occupant instanceof Map || itemIdentity(occupant) !== itemIdentity(item))
        clashing.set(itemIdentity(item), [item, name]);
    }
    for (const [item, name] of clashing.values()) show(item, builderOf(item.folder).giver.apart(name, marksOf(item)));
  };

  const numberedName = ({ name }: Item, at: number): string =>
    `${String(at + 1).padStart(width, '0')} ${style.renumber ? withoutLeadingNumber(name) : name}`;
  showAll(
    listed,
    (item, at) => spell(style.numbered ? numberedName(item, at) : item.name),
    style.duplicates === 'last',
  );

  const sidecars: Sidecar[] = items.slice(listed.length);
  if (sidecars.length === 0) return root.branch;
  // A player finds `Intro.lrc` and `Film.en.srt` by the track's name, so they follow it when it is numbered or renamed.
  const trackPaths = pathsIn(root.branch);
  for (const [track, followers] of followersByTrack(sidecars, portable)) {
    const trackPath = trackPaths.get(track);
    if (trackPath === undefined) continue;
    const builder = builderOf(track.folder);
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

/** A track's number, perhaps after its disc's, and what parts it from the title: `01 `, `1-01 - `, `01.`, `(01) `. */
const LEADING_NUMBER = /^[([]?(?:\d\d?[-.](?=\d\d))?(?:\d{1,3}|0\d{3,5})[)\]]?(?:\s*[-–._]\s+|\s+|[-._](?!\d))(?=\S)/;

/** A year stays, and so does a number that is the whole title. */
function withoutLeadingNumber(name: string): string {
  const [stem, ending] = splitEnding(name);
  return stem.replace(LEADING_NUMBER, '') + ending;
}

export function itemIdentity({ folder, name, target }: Item): string {
  return folder ? `${folder.real}/${name}` : `->${target}`;
}

/** Makes the folders below the items' common parent, and returns a function that finds an item's folder. */
function treeOf(
  items: Item[],
  root: FolderBuilder,
  spell: (name: string) => string,
  portable: boolean,
): (folder?: CachedFolder) => FolderBuilder {
  const paths = new Set(items.flatMap(({ folder }) => folder?.path ?? []));
  let [top = '/'] = paths;
  for (const path of paths) while (!isWithin(path, top)) top = dirname(top);
  const builders = new Map([[top, root]]);
  const make = (path: string): FolderBuilder => {
    let builder = builders.get(path);
    if (builder) return builder;
    const above = make(dirname(path));
    const name = spell(path.slice(path.lastIndexOf('/') + 1));
    builder = new FolderBuilder(portable);
    builders.set(path, builder);
    above.put(above.occupant(name) ? above.giver.apart(name, []) : name, builder.branch);
    return builder;
  };
  for (const path of paths) make(path);
  return (folder) => (folder ? builders.get(folder.path)! : root);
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
