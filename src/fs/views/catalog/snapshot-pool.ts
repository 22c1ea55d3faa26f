import type { Snapshot } from '../../../store/snapshot/entry.ts';
import { openSnapshot } from '../../../store/snapshot/reader.ts';
import { RecentFolders } from './recent-folders.ts';

/** Each open snapshot keeps a few megabytes of blocks. */
const MOST_OPEN = 6;

interface Opened {
  snapshot: Promise<Snapshot>;
  users: number;
}

/** Opens snapshots as they are needed, and closes those that have lain unused the longest. */
export class SnapshotPool {
  /** One for all the snapshots, keyed by a snapshot's file and a folder's path. */
  readonly recent = new RecentFolders();
  readonly #opened = new Map<string, Opened>();

  async use<T>(file: string, read: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    const opened = this.#opened.get(file) ?? { snapshot: openSnapshot(file), users: 0 };
    this.#opened.delete(file);
    this.#opened.set(file, opened);
    opened.users++;
    let snapshot: Snapshot | undefined;
    try {
      snapshot = await opened.snapshot;
      return await read(snapshot);
    } finally {
      opened.users--;
      if (!snapshot && this.#opened.get(file) === opened) this.#opened.delete(file);
      if (this.#opened.size > MOST_OPEN) await this.#keepOnly(MOST_OPEN);
    }
  }

  close(): Promise<void> {
    return this.#keepOnly(0);
  }

  async #keepOnly(most: number): Promise<void> {
    for (const [file, { snapshot, users }] of this.#opened) {
      if (this.#opened.size <= most) return;
      if (users > 0) continue;
      this.#opened.delete(file);
      await (await snapshot).close();
    }
  }
}
