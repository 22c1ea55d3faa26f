// The folders of a playlist's view while they are filled, for each sort of layout.
import { basename, dirname } from 'node:path';
import { isWithin } from '../../../../base/bytes.ts';
import { parentOf } from '../../../../base/entry-path.ts';
import { foldedName } from '../../../../formats/playlists/spellings.ts';
import { NameGiver } from '../../short-name.ts';
import type { ViewFolder } from '../arrange.ts';
import type { Item } from '../item.ts';

/** Makes a name valid. */
export type Spell = (name: string) => string;

/** Finds the folder that shows an item. */
export type FolderOf = (item: Item) => FolderBuilder;

export class FolderBuilder {
  readonly branch: ViewFolder = new Map();
  /** The shown name for each folded one, where letter case tells no names apart. */
  readonly #folded: Map<string, string> | undefined;
  #giver: NameGiver | undefined;

  constructor(portable: boolean) {
    this.#folded = portable ? new Map() : undefined;
  }

  get giver(): NameGiver {
    this.#giver ??= new NameGiver((name) => this.occupant(name) !== undefined);
    return this.#giver;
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

  /** A new folder in this one. It gets a number if its name is taken. */
  addFolder(name: string): FolderBuilder {
    const builder = new FolderBuilder(this.#folded !== undefined);
    this.put(this.occupant(name) ? this.giver.apart(name, []) : name, builder.branch);
    return builder;
  }
}

/** Returns a function that gives the folder for a path, and makes it and those above it if need be. */
function folderMaker(top: string, root: FolderBuilder, nameOf: Spell): (path: string) => FolderBuilder {
  const builders = new Map([[top, root]]);
  return function make(path): FolderBuilder {
    let builder = builders.get(path);
    if (builder) return builder;
    builder = make(path.startsWith('/') ? dirname(path) : parentOf(path)).addFolder(nameOf(path));
    builders.set(path, builder);
    return builder;
  };
}

/** `layout: tree`: the folders below the items' common parent. */
export function treeFolders(items: Item[], root: FolderBuilder, spell: Spell): FolderOf {
  const paths = new Set(items.flatMap(({ folder }) => folder?.path ?? []));
  let [top = '/'] = paths;
  for (const path of paths) while (!isWithin(path, top)) top = dirname(top);
  const make = folderMaker(top, root, (path) => spell(basename(path)));
  for (const path of paths) make(path);
  return ({ folder }) => (folder ? make(folder.path) : root);
}

/** `layout: lists`: a folder for each list. `lists` adds those that have nothing to show. */
export function listFolders(items: Item[], root: FolderBuilder, spell: Spell, lists: readonly string[]): FolderOf {
  const make = folderMaker('', root, (path) => spell(basename(path)));
  const folderOf: FolderOf = ({ list = '' }) => make(list);
  // In a fixed order, since of two names that portable spelling makes equal the later gets a number.
  for (const list of new Set([...lists, ...items.map(({ list = '' }) => list)].sort())) make(list);
  return folderOf;
}

/** A template's folders. Tags that differ only in letter case or Unicode form share one, with the spelling that sorts first. */
export function placedFolders(items: Item[], root: FolderBuilder, spell: Spell): FolderOf {
  const keys = new Map<string, string>();
  const spellings = new Map<string, string>();
  for (const { shownIn } of items) {
    if (shownIn === undefined || keys.has(shownIn)) continue;
    let key = '';
    for (const name of shownIn.split('/').filter(Boolean).map(spell)) {
      key = key === '' ? foldedName(name) : `${key}/${foldedName(name)}`;
      if (name <= (spellings.get(key) ?? name)) spellings.set(key, name);
    }
    keys.set(shownIn, key);
  }
  const make = folderMaker('', root, (key) => spellings.get(key) ?? key);
  const builders = new Map(Array.from(keys, ([path, key]) => [path, make(key)]));
  return ({ shownIn = '' }) => builders.get(shownIn) ?? root;
}
