import { AlcoveError } from '../../../base/error.ts';
import { timeNow } from '../../../base/quantities.ts';
import { type ViewFolder, viewNamesIn } from './arrange.ts';
import type { Item } from './item.ts';

/** The names of a playlist's view. Changes to them live here, in memory, and reach no original. */
export class PlaylistTree {
  /** When a name last changed, in nanoseconds since 1970. */
  changedAt = timeNow();
  /** Whether its names may differ from those that the playlist gave. */
  edited: boolean;
  readonly #root: ViewFolder;
  /** The count of names, for the few items that have several. */
  readonly #links = new Map<Item, number>();
  /** The last change, if that was an unlink. */
  #unlinked: { path: string; item: Item; edited: boolean } | undefined;
  /** The last change, if that was a rename. */
  #renamed: { to: string; edited: boolean } | undefined;

  constructor(root: ViewFolder, edited: boolean) {
    this.#root = root;
    this.edited = edited;
    if (!edited) return;
    for (const [item, names] of viewNamesIn(root)) {
      if (names.length > 1) this.#links.set(item, names.length);
    }
  }

  find(path: string): Item | ViewFolder | undefined {
    let node: Item | ViewFolder | undefined = this.#root;
    if (path === '') return node;
    for (const name of path.split('/')) node = node instanceof Map ? node.get(name) : undefined;
    return node;
  }

  branch(path: string): ViewFolder {
    const node = this.#existing(path);
    if (node instanceof Map) return node;
    throw new AlcoveError('ENOTDIR', `${path} is not a folder`);
  }

  item(path: string): Item {
    const node = this.#existing(path);
    if (node instanceof Map) throw new AlcoveError('EISDIR', `${path} is a folder`);
    return node;
  }

  /** How many files and links there are, at any depth. */
  count(branch = this.#root): number {
    let count = 0;
    for (const node of branch.values()) count += node instanceof Map ? this.count(node) : 1;
    return count;
  }

  linksOf(item: Item): number {
    return this.#links.get(item) ?? 1;
  }

  otherNamesOf(item: Item, path: string): string[] {
    if (this.linksOf(item) === 1) return [];
    return (viewNamesIn(this.#root).get(item) ?? []).filter((other) => other !== path);
  }

  /** Notes that a name has changed, here or among the files that were made in the mount. */
  touch(): void {
    this.changedAt = timeNow();
    this.#unlinked = undefined;
  }

  add(path: string, item: Item): void {
    if (this.find(path)) throw new AlcoveError('EEXIST', `${path} already exists`);
    this.#set(path, item);
  }

  link(from: string, to: string): void {
    const item = this.item(from);
    this.add(to, item);
    this.#links.set(item, this.linksOf(item) + 1);
  }

  unlink(path: string): void {
    const unlinked = { path, item: this.item(path), edited: this.edited };
    this.#countLink(unlinked.item, -1);
    this.#set(path, undefined);
    this.#unlinked = unlinked;
  }

  /** Takes back the last change, if that was to unlink `path`, and says whether it was. */
  undoUnlink(path: string): boolean {
    if (this.#unlinked?.path !== path) return false;
    const { item, edited } = this.#unlinked;
    this.#countLink(item, 1);
    this.#set(path, item);
    this.edited = edited;
    return true;
  }

  rmdir(path: string): void {
    if (this.branch(path).size > 0) throw new AlcoveError('ENOTEMPTY', `${path} is not empty`);
    this.#set(path, undefined);
  }

  rename(from: string, to: string): void {
    const node = this.#existing(from);
    const { edited } = this;
    if (from === to) return;
    if (to.startsWith(`${from}/`)) throw new AlcoveError('EINVAL', `${from} can't be moved into itself`);
    if (this.find(to)) {
      if (node instanceof Map) this.rmdir(to);
      else this.unlink(to);
    }
    this.#set(to, node);
    this.#set(from, undefined);
    this.#renamed = { to, edited };
  }

  /** Gives an entry the name that it had before. If nothing else has changed since, the tree is as it was. */
  renameBack(from: string, to: string): void {
    const edited = this.#renamed?.to === from ? this.#renamed.edited : true;
    this.rename(from, to);
    this.edited = edited;
  }

  #countLink(item: Item, step: number): void {
    if (this.#links.has(item)) this.#links.set(item, this.linksOf(item) + step);
  }

  #existing(path: string): Item | ViewFolder {
    const node = this.find(path);
    if (!node) throw new AlcoveError('ENOENT', `${path} is not in the playlist`);
    return node;
  }

  #set(path: string, node: Item | ViewFolder | undefined): void {
    const cut = path.lastIndexOf('/');
    const branch = this.branch(path.slice(0, Math.max(cut, 0)));
    if (node) branch.set(path.slice(cut + 1), node);
    else branch.delete(path.slice(cut + 1));
    this.touch();
    this.edited = true;
    this.#renamed = undefined;
  }
}
