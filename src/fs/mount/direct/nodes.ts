import { childOf } from '../../../base/entry-path.ts';
import type { EntryType } from '../../../store/snapshot/entry.ts';
import type { Attributes } from '../../views/view.ts';
import { refuse } from '../errno.ts';
import type { OpenFile } from './open-files.ts';

const ROOT_ID = 1;

/**
 * One of the kernel's inodes. It stands for a name in the view, and not for a file: hard links have a node each.
 * The kernel keeps one size and one set of pages for a node, so while a file is open its node is that file's alone.
 * If the name then comes to mean another file, the node is detached, and the name gets a new one.
 */
export class Node {
  readonly id: number;
  readonly type: EntryType;
  /** Undefined for the root, and for a node that is detached. */
  parent: Node | undefined;
  /** Its name in the mount, and in the view. */
  shown = '';
  name = '';
  /** By shown name. */
  children: Map<string, Node> | undefined;
  /** How many times the kernel has been given it, less those that it has forgotten. */
  lookups = 0;
  /** The inode number that it showed last. */
  ino = 0;
  /** What the kernel was told last. Not kept for an immutable view, which may have millions of nodes. */
  attributes: Attributes | undefined;
  /** The files that are open on it. Never empty. */
  files: OpenFile[] | undefined;
  /** The change stamp of the file from which the kernel's pages were read. */
  cachedStamp: string | undefined;

  constructor(id: number, type: EntryType) {
    this.id = id;
    this.type = type;
  }

  /** Its path in the view. Undefined if it, or a folder above it, is detached. */
  get path(): string | undefined {
    if (!this.parent) return this.id === ROOT_ID ? '' : undefined;
    const folder = this.parent.path;
    return folder === undefined ? undefined : childOf(folder, this.name);
  }
}

/** A node's path in the view. ESTALE makes the kernel look its name up afresh, and try once more. */
export function pathOf(node: Node): string {
  return node.path ?? refuse('ESTALE');
}

/** The nodes that the kernel knows. An id is never used twice. */
export class Nodes {
  readonly root = new Node(ROOT_ID, 'dir');
  /** Counts the names that were removed or moved, so that an answer which was worked out meanwhile can be doubted. */
  changes = 0;
  readonly #byId = new Map([[ROOT_ID, this.root]]);
  #lastId = ROOT_ID;

  get(id: number): Node {
    return this.#byId.get(id) ?? refuse('ESTALE');
  }

  all(): Iterable<Node> {
    return this.#byId.values();
  }

  /** The node for a name. It is new unless the name has one of this type. */
  child(folder: Node, shown: string, name: string, type: EntryType): Node {
    const known = folder.children?.get(shown);
    if (known?.type === type) return known;
    const node = this.detached(type);
    this.#attach(node, folder, shown, name);
    return node;
  }

  /** A new node that has no name. */
  detached(type: EntryType): Node {
    const node = new Node(++this.#lastId, type);
    this.#byId.set(node.id, node);
    return node;
  }

  /** Parts a node from its name. The kernel may go on using it for the files that are open. */
  detach(node: Node): void {
    node.parent?.children?.delete(node.shown);
    node.parent = undefined;
  }

  /** For a name that was removed through the mount, or renamed over. */
  remove(folder: Node, shown: string): void {
    this.changes++;
    const node = folder.children?.get(shown);
    if (!node) return;
    for (const file of node.files ?? []) file.hidden = true;
    this.detach(node);
  }

  move(folder: Node, shown: string, newFolder: Node, newShown: string, newName: string): Node | undefined {
    const node = folder.children?.get(shown);
    if (node) this.detach(node);
    this.remove(newFolder, newShown);
    if (node) this.#attach(node, newFolder, newShown, newName);
    return node;
  }

  forget(id: number, lookups: number): void {
    let node = this.#byId.get(id);
    if (node) node.lookups -= lookups;
    // A folder stays while the kernel knows something in it, whose path leads through it.
    while (node && node !== this.root && node.lookups <= 0 && !node.children?.size) {
      const { parent }: Node = node;
      this.#byId.delete(node.id);
      this.detach(node);
      node = parent;
    }
  }

  #attach(node: Node, folder: Node, shown: string, name: string): void {
    folder.children ??= new Map();
    const previous = folder.children.get(shown);
    if (previous) this.detach(previous);
    folder.children.set(shown, node);
    node.parent = folder;
    node.shown = shown;
    node.name = name;
  }
}
