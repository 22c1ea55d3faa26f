// The tags of files that no query found, such as a list's. They come from whichever index has read the file.
import { causeOf } from '../../../../base/error.ts';
import type { Paths } from '../../../../base/paths.ts';
import { splitTime } from '../../../../base/quantities.ts';
import { labelOf } from '../../../../base/resource-ref.ts';
import type { FieldRecord } from '../../../../store/fields/fields.ts';
import { fieldsStamp, type FieldStore, openFields } from '../../../../store/fields/store.ts';
import { listIndexes, type StoredIndex } from '../../../../store/indexes.ts';
import { below } from '../../../originals/folder.ts';
import { rootsOf } from '../../../originals/index-roots.ts';
import { type Original, realPathOf } from '../../../originals/originals.ts';

interface TaggedIndex {
  index: StoredIndex;
  /** What to put before its paths to make them real. */
  root: string;
}

/** The indexes that have tags, but for the catalogs whose disks are away. Databases, which are the fresher, come first. */
function taggedIndexes(paths: Paths): TaggedIndex[] {
  const indexes = listIndexes(paths, () => undefined).filter(({ folder }) => fieldsStamp(folder) !== undefined);
  const roots = rootsOf(indexes);
  return indexes.flatMap((index) => {
    const root = roots.get(labelOf(index));
    return root === undefined ? [] : { index, root };
  });
}

/** Differs whenever a lookup may give something else. */
export function tagsStamp(paths: Paths): string {
  return JSON.stringify(taggedIndexes(paths).map(({ index, root }) => [root, fieldsStamp(index.folder)]));
}

export class TagLookup {
  readonly #stores = new Map<TaggedIndex, FieldStore>();
  readonly #warn: (text: string) => void;

  constructor(paths: Paths, warn: (text: string) => void) {
    this.#warn = warn;
    for (const tagged of taggedIndexes(paths)) {
      try {
        const store = openFields(tagged.index.folder);
        if (store) this.#stores.set(tagged, store);
      } catch (error) {
        this.#giveUp(tagged, error);
      }
    }
  }

  /** Undefined if no index has read the file. It is quickest to ask in the order of the paths. */
  async recordOf(original: Original): Promise<FieldRecord | undefined> {
    if (this.#stores.size === 0) return undefined;
    const real = realPathOf(original);
    for (const path of new Set([below(original.folder.path, original.name), real])) {
      const record = this.#first((store, root) =>
        path.startsWith(root) ? store.get(path.slice(root.length)) : undefined,
      );
      if (record) return record;
    }
    // The index may know the file by way of a link or a bind mount, or where it was before a move.
    const stats = await Promise.resolve()
      .then(() => original.folder.calls.lstatExactly(real))
      .catch(() => undefined);
    if (!stats) return undefined;
    const [mtime, mtimeNs] = splitTime(stats.mtimeNs).map(Number);
    const stamp = { path: real, size: Number(stats.size), mtime, mtimeNs, inode: Number(stats.ino) };
    return this.#first((store) => store.findMoved(stamp));
  }

  close(): void {
    for (const store of this.#stores.values()) store.close();
  }

  #first(find: (store: FieldStore, root: string) => FieldRecord | undefined): FieldRecord | undefined {
    for (const [tagged, store] of this.#stores) {
      try {
        const record = find(store, tagged.root);
        if (record) return record;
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
