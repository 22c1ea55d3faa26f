import { comparePaths } from '../../base/bytes.ts';
import { unlessDamaged } from '../../base/error.ts';
import { snapshotFile, type StoredIndex } from '../indexes.ts';
import type { Snapshot } from '../snapshot/entry.ts';
import { openSnapshot } from '../snapshot/reader.ts';
import { type FieldRecord, isSameVersion } from './fields.ts';
import { type FieldStore, openFields } from './store.ts';

type Versions = ReturnType<FieldStore['versions']>;

/** Goes through a catalog's old records while new ones are written, and picks those that a kept scan still needs. */
export class FormerRecords {
  readonly #store: FieldStore;
  readonly #scanFiles: string[];
  readonly #snapshots = new Map<string, Promise<Snapshot>>();
  readonly #versions: Versions;
  #next: ReturnType<Versions['next']> | undefined;

  /** Undefined if there are no old records, or they are damaged: writing new ones is how that is repaired. */
  static open({ folder, scans }: Pick<StoredIndex, 'folder' | 'scans'>): FormerRecords | undefined {
    const store = unlessDamaged(() => openFields(folder));
    const scanFiles = scans.map((scan) => snapshotFile(folder, scan));
    return store && new FormerRecords(store, scanFiles);
  }

  private constructor(store: FieldStore, scanFiles: string[]) {
    this.#store = store;
    this.#scanFiles = scanFiles;
    this.#versions = store.versions();
    this.#advance();
  }

  /** The records to keep, up to and with the path of the next new one; or all that are left. */
  async *upTo(newRecord?: FieldRecord): AsyncGenerator<FieldRecord> {
    let previous = newRecord;
    for (; this.#next && !this.#next.done; this.#advance()) {
      const { path, record } = this.#next.value;
      if (newRecord && comparePaths(path, newRecord.path) > 0) return;
      const old = unlessDamaged(record);
      if (!old || isSameFile(old, newRecord) || isSameFile(old, previous)) continue;
      previous = old;
      if (await this.#isInSomeScan(old)) yield old;
    }
  }

  close(): void {
    this.#store.close();
    for (const opening of this.#snapshots.values()) opening.then((snapshot) => snapshot.close()).catch(() => undefined);
  }

  #advance(): void {
    this.#next = unlessDamaged(() => this.#versions.next());
  }

  async #isInSomeScan(record: FieldRecord): Promise<boolean> {
    for (const file of this.#scanFiles) {
      const opening = this.#snapshots.get(file) ?? openSnapshot(file);
      this.#snapshots.set(file, opening);
      try {
        const entry = await (await opening).entry(record.path);
        if (entry && isSameVersion(entry, record)) return true;
      } catch {
        // A scan that can't be read now may be repaired, and may have the file.
        return true;
      }
    }
    return false;
  }
}

function isSameFile(a: FieldRecord, b: FieldRecord | undefined): boolean {
  return a.path === b?.path && isSameVersion(a, b);
}
