// The tags of a playlist's files. They come from whichever index has read the file.
import { causeOf } from '../../../../base/error.ts';
import type { Paths } from '../../../../base/paths.ts';
import { splitTime } from '../../../../base/quantities.ts';
import { labelOf } from '../../../../base/resource-ref.ts';
import type { FieldName, Fields } from '../../../../store/fields/fields.ts';
import { fieldsStamp, type FieldStore, openFields } from '../../../../store/fields/store.ts';
import type { StoredIndex } from '../../../../store/indexes.ts';
import { below } from '../../../originals/folder.ts';
import { rootsOf } from '../../../originals/index-roots.ts';
import { type Original, realPathOf } from '../../../originals/originals.ts';
import { selectedIndexes } from '../selected-indexes.ts';

interface TaggedIndex {
  index: StoredIndex;
  /** What to put before its paths to make them real. */
  root: string;
}

/** The indexes that have tags, but for the catalogs whose disks are away. Databases, which are the fresher, come first. */
function taggedIndexes(paths: Paths, selectors: readonly string[]): TaggedIndex[] {
  const indexes = selectedIndexes(paths, selectors).filter(({ folder }) => fieldsStamp(folder) !== undefined);
  const roots = rootsOf(indexes);
  return indexes.flatMap((index) => {
    const root = roots.get(labelOf(index));
    return root === undefined ? [] : { index, root };
  });
}

/** Differs whenever a lookup may give something else. */
export function tagsStamp(paths: Paths, selectors: readonly string[]): string {
  return JSON.stringify(taggedIndexes(paths, selectors).map(({ index, root }) => [root, fieldsStamp(index.folder)]));
}

export class TagLookup {
  readonly #stores = new Map<TaggedIndex, FieldStore>();
  readonly #wanted: FieldName[];
  readonly #warn: (text: string) => void;

  /** With no selector, it asks all indexes. */
  constructor(paths: Paths, selectors: readonly string[], wanted: FieldName[], warn: (text: string) => void) {
    this.#wanted = wanted;
    this.#warn = warn;
    for (const tagged of taggedIndexes(paths, selectors)) {
      try {
        const store = openFields(tagged.index.folder);
        if (store) this.#stores.set(tagged, store);
      } catch (error) {
        this.#giveUp(tagged, error);
      }
    }
  }

  /** Undefined if no index has the file at this path. It is quickest to ask in the order of the paths. */
  tagsAt(original: Original): Fields | undefined {
    const { folder, name } = original;
    const tags = this.#at(below(folder.path, name));
    return tags ?? (folder.real === folder.path ? undefined : this.#at(realPathOf(original)));
  }

  /** An index may know a file by way of a link or a bind mount, or where it was before a move. */
  async tagsElsewhere(original: Original): Promise<Fields | undefined> {
    if (this.#stores.size === 0) return undefined;
    const real = realPathOf(original);
    const stats = await Promise.resolve()
      .then(() => original.folder.calls.lstatExactly(real))
      .catch(() => undefined);
    if (!stats) return undefined;
    const [mtime, mtimeNs] = splitTime(stats.mtimeNs).map(Number);
    const stamp = { path: real, size: Number(stats.size), mtime, mtimeNs, inode: Number(stats.ino) };
    const record = this.#first((store) => store.findMoved(stamp));
    return record && (record.fields ?? {});
  }

  close(): void {
    for (const store of this.#stores.values()) store.close();
  }

  #at(path: string): Fields | undefined {
    return this.#first((store, root) =>
      path.startsWith(root) ? store.someFields(path.slice(root.length), this.#wanted) : undefined,
    );
  }

  #first<Found>(find: (store: FieldStore, root: string) => Found | undefined): Found | undefined {
    for (const [tagged, store] of this.#stores) {
      try {
        const found = find(store, tagged.root);
        if (found) return found;
      } catch (error) {
        this.#giveUp(tagged, error);
      }
    }
    return undefined;
  }

  /** Damaged tags cost only themselves: the files are still shown. */
  #giveUp(tagged: TaggedIndex, error: unknown): void {
    const label = labelOf(tagged.index);
    this.#warn(`${label}: ${causeOf(error)}. \`alcove update ${label}\` reads the tags again.`);
    this.#stores.get(tagged)?.close();
    this.#stores.delete(tagged);
  }
}
