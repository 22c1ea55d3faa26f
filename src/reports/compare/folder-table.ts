import { childOf } from '../../base/entry-path.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { OpenTree } from '../browse/tree.ts';

export const NO_FOLDER = -1;

export interface Folder {
  /** Folders are numbered in walk order, so those below one have the numbers that follow its own, up to `last`. */
  number: number;
  last: number;
  parent: Folder | undefined;
  index: string;
  /** The whole path, for a folder that has no parent. */
  name: string;
  /** The files below it that have contents, at any depth. What could not be seen counts as one more. */
  files: number;
  size: number;
  /** All its files are in one of its subfolders. */
  isWrapper: boolean;
}

/** The folders of some trees, with their totals. It holds no file. */
export class FolderTable {
  readonly folders: Folder[] = [];
  /** The folders around the current entry, and the lengths of their paths. */
  readonly #open: { folder: Folder; pathLength: number }[] = [];

  /** Takes each entry in walk order. Gives the number of the folder that holds it. */
  add(entry: Entry, tree: OpenTree): number {
    const { path, type, size = 0 } = entry;
    const isTop = path === tree.path;
    const slash = path.lastIndexOf('/');
    if (isTop) this.#open.length = 0;
    while (this.#open.length > 1 && this.#open.at(-1)!.pathLength > slash) this.#open.pop();
    let holder = this.#open.at(-1)?.folder;
    if (type === 'dir' || (isTop && entry.archive)) {
      const number = this.folders.length;
      const name = isTop ? path : path.slice(slash + 1);
      const { index } = tree;
      holder = { number, last: number, parent: holder, index: index.name, name, files: 0, size: 0, isWrapper: false };
      this.folders.push(holder);
      this.#open.push({ folder: holder, pathLength: path.length });
      if (entry.unseen !== undefined) holder.files++;
      return NO_FOLDER;
    }
    if (!holder) return NO_FOLDER;
    if ((type === 'file' && entry.size !== 0) || entry.unseen !== undefined) {
      holder.files++;
      holder.size += size;
    }
    return holder.number;
  }

  /** Adds each folder's totals to those above it. Call it once, after the last entry. */
  finish(): void {
    for (const { parent, files, size, last } of this.folders.toReversed()) {
      if (!parent) continue;
      parent.files += files;
      parent.size += size;
      parent.last = Math.max(parent.last, last);
    }
    for (const { parent, files } of this.folders) if (parent?.files === files) parent.isWrapper = true;
  }
}

export function pathOf(folder: Folder): string {
  const names: string[] = [];
  for (let each: Folder | undefined = folder; each; each = each.parent) names.push(each.name);
  return names.reduceRight(childOf);
}
