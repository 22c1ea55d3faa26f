import type { Entry } from '../../../store/snapshot/entry.ts';

const MOST_ENTRIES = 20_000;

/** Larger folders are left to the snapshot's own cache of blocks, which serves a walk through them well. */
export const LARGEST_KEPT = 4000;

interface Kept {
  entries: Entry[];
  /** Made at the first look-up: most folders that `find` lists never get one. */
  byPath?: Map<string, Entry>;
}

/** The folders listed last. A walk asks about their entries next, and comes back to each after every subfolder. */
export class RecentFolders {
  readonly #kept = new Map<string, Kept>();
  #count = 0;

  keep(key: string, entries: Entry[]): void {
    this.#drop(key);
    this.#kept.set(key, { entries });
    this.#count += entries.length + 1;
    if (this.#count <= MOST_ENTRIES) return;
    for (const oldest of this.#kept.keys()) if (this.#count > MOST_ENTRIES / 2) this.#drop(oldest);
  }

  /** Undefined if the folder is not kept. */
  get(key: string): ReadonlyMap<string, Entry> | undefined {
    const kept = this.#kept.get(key);
    return kept && (kept.byPath ??= new Map(kept.entries.map((entry) => [entry.path, entry])));
  }

  #drop(key: string): void {
    this.#count -= (this.#kept.get(key)?.entries.length ?? -1) + 1;
    this.#kept.delete(key);
  }
}
