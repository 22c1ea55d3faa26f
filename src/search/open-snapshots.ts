import { AlcoveError, codeOf } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { readIndex, snapshotFile, type StoredIndex } from '../store/indexes.ts';
import { SnapshotFile } from '../store/snapshot/snapshot-file.ts';

const MOST_KEPT = 300;

interface Held {
  file: Promise<SnapshotFile>;
  users: number;
  wanted: boolean;
}

export interface Lease {
  /** The head that the file belongs to, which may be newer than the one asked for. */
  index: StoredIndex;
  file: SnapshotFile;
  release(): void;
}

/** Keeps snapshots open from one search to the next, and closes none that a search is reading. */
export class OpenSnapshots {
  readonly #paths: Paths;
  readonly #held = new Map<string, Held>();

  constructor(paths: Paths) {
    this.#paths = paths;
  }

  /** Undefined if the index has no scan, or has just been removed. */
  async lease(index: StoredIndex): Promise<Lease | undefined> {
    const [scan] = index.scans;
    if (!scan) return undefined;
    const path = snapshotFile(index.folder, scan);
    const held = this.#held.get(path) ?? {
      file: SnapshotFile.open(path),
      users: 0,
      wanted: this.#held.size < MOST_KEPT,
    };
    this.#held.set(path, held);
    held.users++;
    const release = (): void => {
      held.users--;
      void this.#closeIfIdle(path, held);
    };
    try {
      return { index, file: await held.file, release };
    } catch (error) {
      held.wanted = false;
      release();
      if (codeOf(error) !== 'ENOENT') throw error;
      // A scan was committed after the head had been read.
      const fresh = readIndex(this.#paths, index);
      if (fresh?.scans[0]?.id === scan.id) throw new AlcoveError('damaged', `${path} is missing`);
      return fresh && this.lease(fresh);
    }
  }

  /** Lets go of all but the current snapshots of these indexes. */
  async keepOnly(indexes: StoredIndex[]): Promise<void> {
    if (this.#held.size === 0) return;
    const current = new Set(indexes.map(({ folder, scans: [scan] }) => scan && snapshotFile(folder, scan)));
    const stale = [...this.#held].filter(([path]) => !current.has(path));
    for (const [, held] of stale) held.wanted = false;
    await Promise.all(stale.map(([path, held]) => this.#closeIfIdle(path, held)));
  }

  async #closeIfIdle(path: string, held: Held): Promise<void> {
    if (held.users > 0 || held.wanted) return;
    this.#held.delete(path);
    await held.file.then((file) => file.close()).catch(() => undefined);
  }
}
