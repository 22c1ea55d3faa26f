import { comparePaths } from '../../base/bytes.ts';

/** The kind that removes an entry, with all below it. */
export const GONE = -1;

/** What happened to some names in one folder, in order. Any kind but `GONE` adds an entry, or gives it that kind. */
export type FolderChanges = [folder: string, changes: [name: string, kind: number][]];

/** What the changes say about one path. A node that only leads to others says nothing. */
export interface ChangeNode {
  /** The snapshot's own entries at this path and below it no longer count. */
  hides: boolean;
  /** The kind that the entry has now, if a change has set it. */
  kind: number | undefined;
  children: Map<string, ChangeNode> | undefined;
}

export interface ChangedPath extends Pick<ChangeNode, 'hides' | 'kind'> {
  path: string;
  name: string;
  depth: number;
}

export function childPath(folder: string, name: string): string {
  return folder === '/' ? `/${name}` : `${folder}/${name}`;
}

/** The net effect of a database's changes since its scan. */
export class ChangeTree {
  readonly #top = blankNode();

  apply([folder, changes]: FolderChanges): void {
    const parent = namesIn(folder).reduce(childOf, this.#top);
    for (const [name, kind] of changes) {
      const node = childOf(parent, name);
      node.kind = kind === GONE ? undefined : kind;
      if (kind !== GONE) continue;
      node.hides = true;
      node.children = undefined;
    }
  }

  /** `isHidden` says that this path, or a folder above it, `hides`. */
  find(path: string): { node: ChangeNode | undefined; isHidden: boolean } {
    let node: ChangeNode | undefined = this.#top;
    let isHidden = false;
    for (const name of namesIn(path)) {
      node = node.children?.get(name);
      if (!node) break;
      isHidden ||= node.hides;
    }
    return { node, isHidden };
  }

  /** Every path that has changed, in walk order. */
  paths(): ChangedPath[] {
    const found: ChangedPath[] = [];
    // A stack, since a tree can be too deep for recursion.
    const stack = [{ node: this.#top, path: '/', name: '', depth: 0 }];
    for (let next = stack.pop(); next; next = stack.pop()) {
      const { node, path, name, depth } = next;
      if (node.hides || node.kind !== undefined) found.push({ path, name, depth, hides: node.hides, kind: node.kind });
      if (!node.children) continue;
      const lastFirst = [...node.children].sort((a, b) => comparePaths(b[0], a[0]));
      for (const [childName, child] of lastFirst) {
        stack.push({ node: child, path: childPath(path, childName), name: childName, depth: depth + 1 });
      }
    }
    return found;
  }
}

function blankNode(): ChangeNode {
  return { hides: false, kind: undefined, children: undefined };
}

function childOf(parent: ChangeNode, name: string): ChangeNode {
  parent.children ??= new Map();
  let child = parent.children.get(name);
  if (!child) {
    child = blankNode();
    parent.children.set(name, child);
  }
  return child;
}

function namesIn(path: string): string[] {
  return path === '/' ? [] : path.slice(1).split('/');
}
