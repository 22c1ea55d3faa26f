import { dirname } from 'node:path';
import { isWithin } from '../../../base/bytes.ts';
import { foldedName, normalName } from '../../../formats/playlists/spellings.ts';
import type { CachedFolder } from '../../originals/folder.ts';
import { markedName, marksFrom, NameGiver, splitEnding } from '../short-name.ts';
import type { Item } from './item.ts';
import type { PlaylistViewSpec } from './spec.ts';

/** A folder of the view. */
export type ViewFolder = Map<string, Item | ViewFolder>;

type Style = Pick<PlaylistViewSpec, 'layout' | 'duplicates' | 'names' | 'numbered'>;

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

  put(name: string, node: Item | ViewFolder): void {
    this.branch.delete(this.#folded?.get(foldedName(name)) ?? name);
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
  const hasSidecars = listed.length < items.length;
  const stems = new Map<string, string>();

  const show = (item: Item, name: string): void => {
    builderOf(item.folder).put(name, item);
    const key = hasSidecars && !item.sidecar ? stemKey(item.folder, splitEnding(item.name)[0]) : undefined;
    if (key !== undefined && !stems.has(key)) stems.set(key, splitEnding(name)[0]);
  };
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
    for (const [item, name] of clashing.values()) {
      const marks = style.layout === 'tree' ? [] : marksFrom(item.folder?.path ?? dirname(item.target!)).map(spell);
      show(item, builderOf(item.folder).giver.apart(name, marks));
    }
  };

  const number = (at: number): string => (style.numbered ? `${String(at + 1).padStart(width, '0')} ` : '');
  showAll(listed, (item, at) => spell(number(at) + item.name), style.duplicates === 'last');
  showAll(items.slice(listed.length), (item) => spell(companionName(item, stems)), false);
  return root.branch;
}

export function itemIdentity({ folder, name, target }: Item): string {
  return folder ? `${folder.real}/${name}` : `->${target}`;
}

function stemKey(folder: CachedFolder | undefined, stem: string): string {
  return `${folder?.path}/${foldedName(stem)}`;
}

/** A player finds `Intro.lrc` and `Film.en.srt` by the track's name, so they follow it when it is numbered or renamed. */
function companionName({ folder, name }: Item, stems: Map<string, string>): string {
  for (let dot = name.lastIndexOf('.'); dot > 0; dot = name.lastIndexOf('.', dot - 1)) {
    const stem = stems.get(stemKey(folder, name.slice(0, dot)));
    if (stem !== undefined) return stem + name.slice(dot);
  }
  return name;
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

/** A name that FAT, exFAT, NTFS and Samba all accept as it is. */
function portableName(name: string): string {
  const valid = normalName(name)
    .replace(/: /g, ' - ')
    .replaceAll('"', "'")
    .replace(/[\x00-\x1f\x7f*:<>?\\|]/g, '_')
    .replace(/^ +|(?<![. ])[. ]+$/g, '');
  // Windows reserves these names for devices.
  return valid.replace(/^(con|prn|aux|nul|com\d|lpt\d)(?= *(\.|$))/i, '$1_') || '_';
}
