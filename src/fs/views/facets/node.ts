import type { ZipMember } from '../../../indexers/archives/zip.ts';
import type { Game } from '../../../indexers/games/library.ts';
import type { GameFolder } from '../../../indexers/games/source-tree.ts';
import type { ListedName } from '../view.ts';

export interface DirNode {
  type: 'dir';
  list(): ListedName[];
  /** May know names that `list` does not show. */
  child(name: string): Node | undefined;
}

export interface FileNode {
  type: 'file';
  folder: GameFolder;
  /** The real file in that folder. */
  name: string;
  member?: ZipMember;
  /** Where it is a game by itself. */
  game?: Game;
}

export type Node = DirNode | FileNode | { type: 'link'; target: string };

export const EMPTY: DirNode = { type: 'dir', list: () => [], child: () => undefined };

/** A folder of folders, each made when it is entered. */
export function menu(entries: Iterable<readonly [string, () => DirNode]>): DirNode {
  return menuOf(new Map(entries), (make) => make());
}

/** The same, with a folder for each item. */
export function menuOf<T>(byName: Map<string, T>, open: (item: T) => DirNode): DirNode {
  return {
    type: 'dir',
    list: () => Array.from(byName.keys(), (name) => ({ name, type: 'dir' })),
    child: (name) => (byName.has(name) ? open(byName.get(name)!) : undefined),
  };
}

/**
 * Adds a folder that only those enter who follow links: a link to a name that is never listed. MiSTer's menu and file
 * managers do; find, du, rsync, tar, cp -r and grep -r pass it by.
 */
export function withSideDoor(folder: DirNode, name: string, hidden: string, open: () => DirNode): DirNode {
  return {
    type: 'dir',
    list: () => [...folder.list().filter((entry) => entry.name !== name), { name, type: 'link' }],
    child: (asked) =>
      asked === name ? { type: 'link', target: hidden } : asked === hidden ? open() : folder.child(asked),
  };
}
