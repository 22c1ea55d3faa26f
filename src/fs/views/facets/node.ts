import type { ZipMember } from '../../../indexers/archives/zip.ts';
import type { Game } from '../../../indexers/games/library.ts';
import type { GameFolder } from '../../../indexers/games/source-tree.ts';
import type { ListedName } from '../view.ts';

/** `Leaf` is what the tree has besides folders. */
export interface DirNode<Leaf = FileNode | LinkNode> {
  type: 'dir';
  list(): ListedName[];
  /** May know names that `list` does not show. */
  child(name: string): DirNode<Leaf> | Leaf | undefined;
}

export interface FileNode {
  type: 'file';
  folder: GameFolder;
  /** The real file in that folder. */
  name: string;
  member?: ZipMember;
  /** Set if the file is a whole game. */
  game?: Game;
}

export interface LinkNode {
  type: 'link';
  target: string;
}

export type Node = DirNode | FileNode | LinkNode;

export const EMPTY: DirNode = { type: 'dir', list: () => [], child: () => undefined };

/** A folder of folders, each made when it is entered. */
export function menu<Leaf>(entries: Iterable<readonly [string, () => DirNode<Leaf>]>): DirNode<Leaf> {
  return menuOf(new Map(entries), (make) => make());
}

/** The same, with a folder for each item. */
export function menuOf<T, Leaf>(byName: Map<string, T>, open: (item: T) => DirNode<Leaf>): DirNode<Leaf> {
  return {
    type: 'dir',
    list: () => Array.from(byName.keys(), (name) => ({ name, type: 'dir' })),
    child: (name) => (byName.has(name) ? open(byName.get(name)!) : undefined),
  };
}

/**
 * Adds a folder that can be reached only through a symlink, whose target is never listed. MiSTer's menu and file managers
 * follow the link; find, du, rsync, tar, cp -r and grep -r do not.
 */
export function withLinkedFolder(folder: DirNode, name: string, hidden: string, open: () => DirNode): DirNode {
  return {
    type: 'dir',
    list: () => [...folder.list().filter((entry) => entry.name !== name), { name, type: 'link' }],
    child(asked) {
      if (asked === name) return { type: 'link', target: hidden };
      return asked === hidden ? open() : folder.child(asked);
    },
  };
}
