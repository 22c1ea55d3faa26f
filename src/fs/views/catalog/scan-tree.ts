import { AlcoveError, codeOf } from '../../../base/error.ts';
import { keyOfText } from '../../../indexers/walk/key-table.ts';
import { type ScanRecord, snapshotFile, type StoredIndex } from '../../../store/indexes.ts';
import type { Entry } from '../../../store/snapshot/entry.ts';
import type { SnapshotReader } from '../../../store/snapshot/reader.ts';
import { refusal } from '../../mount/errno.ts';
import type { Attributes, Awaitable, ListedName } from '../view.ts';
import { attributesOf } from './attributes.ts';
import type { ScanCache } from './scan-cache.ts';

export interface TreeOptions {
  /** The kernel checks permissions on this mount. */
  checked: boolean;
  /** The mount shows real files, whose attributes may differ from the scan's. */
  openFiles?: boolean;
}

/** One catalog's current scan as a tree. An archive is a file here, so that `du` and `rsync -n` see what the disk holds. */
export class ScanTree {
  readonly index: StoredIndex;
  readonly scan: ScanRecord;
  readonly #file: string;
  readonly #cache: ScanCache;
  readonly #options: TreeOptions;
  readonly #stamp: { key: number; at: number };

  constructor(index: StoredIndex, cache: ScanCache, options: TreeOptions) {
    this.index = index;
    this.scan = index.scans[0]!;
    this.#file = snapshotFile(index.folder, this.scan);
    this.#cache = cache;
    this.#options = options;
    this.#stamp = { key: keyOfText(this.scan.id), at: this.scan.at };
  }

  async stat(path: string): Promise<Attributes | undefined> {
    const entry = await this.#entry(path);
    return entry && attributesOf(entry, this.#stamp, this.#options.checked);
  }

  async list(path: string): Promise<ListedName[]> {
    const names: ListedName[] = [];
    await this.listInBatches(path, (batch) => names.push(...batch));
    return names;
  }

  listInBatches(path: string, take: (names: ListedName[]) => void): Awaitable<void> {
    const { latest } = this.#cache;
    const atHand = latest?.file === this.#file ? latest.snapshot.childrenAtHand(path) : undefined;
    if (atHand) return take(this.#listed(path, atHand));
    return this.#read(async (snapshot) => {
      this.#cache.latest = { file: this.#file, snapshot };
      for await (const batch of snapshot.childBatches(path)) take(this.#listed(path, batch));
    });
  }

  /** Refuses if the scan did not record where the link points. */
  async readlink(path: string): Promise<string> {
    const target = (await this.#entry(path))?.target;
    if (target === undefined) throw refusal('EACCES');
    return target;
  }

  #listed(folder: string, entries: Entry[]): ListedName[] {
    const { checked, openFiles } = this.#options;
    const nameStart = folder === '' ? 0 : folder.length + 1;
    return entries.map((entry) => ({
      name: entry.path.slice(nameStart),
      type: entry.type,
      attributes: openFiles ? undefined : attributesOf(entry, this.#stamp, checked),
    }));
  }

  #entry(path: string): Promise<Entry | undefined> {
    return this.#read((snapshot) => snapshot.entry(path));
  }

  async #read<T>(read: (snapshot: SnapshotReader) => Promise<T>): Promise<T> {
    try {
      const { snapshot, release } = await this.#cache.snapshots.lease(this.#file);
      return await read(snapshot).finally(release);
    } catch (error) {
      // ENOENT would tell the user that the disk never had the file, when it is the snapshot that is missing.
      throw codeOf(error) === 'ENOENT' ? new AlcoveError('damaged', `${this.#file} is gone`) : error;
    }
  }
}
