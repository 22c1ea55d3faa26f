import { AlcoveError, codeOf } from '../../../base/error.ts';
import { type ScanRecord, snapshotFile, type StoredIndex } from '../../../store/indexes.ts';
import type { Entry, Snapshot } from '../../../store/snapshot/entry.ts';
import { refusal } from '../../fuse/errno.ts';
import type { Attributes, ListedName } from '../view.ts';
import { attributesOf } from './attributes.ts';
import type { SnapshotPool } from './snapshot-pool.ts';

/** One catalog's current scan as a tree. An archive is a file here, so that `du` and `rsync -n` see what the disk holds. */
export class ScanTree {
  readonly index: StoredIndex;
  readonly scan: ScanRecord;
  readonly #file: string;
  readonly #snapshots: SnapshotPool;
  readonly #checked: boolean;

  /** `checked`: the kernel checks permissions on this mount. */
  constructor(index: StoredIndex, snapshots: SnapshotPool, checked: boolean) {
    this.index = index;
    this.scan = index.scans[0]!;
    this.#file = snapshotFile(index.folder, this.scan);
    this.#snapshots = snapshots;
    this.#checked = checked;
  }

  async stat(path: string): Promise<Attributes | undefined> {
    const entry = await this.#entry(path);
    return entry && attributesOf(entry, this.scan, this.#checked);
  }

  list(path: string): Promise<ListedName[]> {
    const start = path === '' ? 0 : path.length + 1;
    return this.#read(async (snapshot) => {
      const names: ListedName[] = [];
      for await (const batch of snapshot.childBatches(path)) {
        for (const entry of batch) names.push({ name: entry.path.slice(start), type: entry.type });
      }
      return names;
    });
  }

  /** A target that was not recorded is not made up. */
  async readlink(path: string): Promise<string> {
    const target = (await this.#entry(path))?.target;
    if (target === undefined) throw refusal('EACCES');
    return target;
  }

  #entry(path: string): Promise<Entry | undefined> {
    return this.#read((snapshot) => snapshot.entry(path));
  }

  async #read<T>(read: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    try {
      return await this.#snapshots.use(this.#file, read);
    } catch (error) {
      // Passed on as it is, this would say that the disk never had the file.
      throw codeOf(error) === 'ENOENT' ? new AlcoveError('damaged', `${this.#file} is gone`) : error;
    }
  }
}
