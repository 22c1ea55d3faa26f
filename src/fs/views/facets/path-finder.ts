import { LruCache } from '../../../base/lru-cache.ts';
import type { DirNode } from './node.ts';

/** Enough for the deepest path of two programs at once. Each may hold an entry for every game. */
const KEPT_FOLDERS = 16;

/** Finds a path in a tree that is made as it is entered, and keeps the last few folders until the state changes. */
export class PathFinder<State, Leaf extends { type: 'file' | 'link' }> {
  readonly #rootOf: (state: State) => DirNode<Leaf>;
  readonly #folders = new LruCache<string, DirNode<Leaf>>(KEPT_FOLDERS);
  #state?: State;

  constructor(rootOf: (state: State) => DirNode<Leaf>) {
    this.#rootOf = rootOf;
  }

  find(state: State, path: string): DirNode<Leaf> | Leaf | undefined {
    if (state !== this.#state) this.#folders.clear();
    this.#state = state;
    const node = this.#folders.peek(path) ?? this.#make(state, path);
    if (node?.type !== 'dir') return node;
    this.#folders.set(path, node);
    return node;
  }

  #make(state: State, path: string): DirNode<Leaf> | Leaf | undefined {
    if (path === '') return this.#rootOf(state);
    const slash = path.lastIndexOf('/');
    const parent = this.find(state, path.slice(0, Math.max(0, slash)));
    return parent?.type === 'dir' ? parent.child(path.slice(slash + 1)) : undefined;
  }
}
