import { parentOf } from '../../../base/entry-path.ts';
import { AlcoveError, codeOf } from '../../../base/error.ts';
import { type ScanRecord, snapshotFile, type StoredIndex } from '../../../store/indexes.ts';
import type { Entry, Snapshot } from '../../../store/snapshot/entry.ts';
import { refusal } from '../../mount/errno.ts';
import type { Attributes, Awaitable, ListedName } from '../view.ts';
import { attributesOf } from './attributes.ts';
import { LARGEST_KEPT } from './recent-folders.ts';
import type { ScanCache } from './scan-cache.ts';

/** One catalog's current scan as a tree. An archive is a file here, so that `du` and `rsync -n` see what the disk holds. */
export class ScanTree {
  readonly index: StoredIndex;
  readonly scan: ScanRecord;
  readonly #file: string;
  readonly #cache: ScanCache;
  readonly #checked: boolean;

  /** `checked`: the kernel checks permissions on this mount. */
  constructor(index: StoredIndex, cache: ScanCache, checked: boolean) {
    this.index = index;
    this.scan = index.scans[0]!;
    this.#file = snapshotFile(index.folder, this.scan);
    this.#cache = cache;
    this.#checked = checked;
  }

  stat(path: string): Awaitable<Attributes | undefined> {
    const shown = (entry?: Entry): Attributes | undefined => entry && attributesOf(entry, this.scan, this.#checked);
    const folder = path && this.#cache.folders.get(this.#file + parentOf(path));
    return folder ? shown(folder.get(path)) : this.#entry(path).then(shown);
  }

  async list(path: string): Promise<ListedName[]> {
    const names: ListedName[] = [];
    await this.listInBatches(path, (batch) => names.push(...batch));
    return names;
  }

  listInBatches(path: string, take: (names: ListedName[]) => void): Promise<void> {
    const start = path === '' ? 0 : path.length + 1;
    return this.#read(async (snapshot) => {
      let all: Entry[] | undefined = [];
      for await (const batch of snapshot.childBatches(path)) {
        take(batch.map((entry) => ({ name: entry.path.slice(start), type: entry.type })));
        all = all && all.length < LARGEST_KEPT ? all.concat(batch) : undefined;
      }
      if (all) this.#cache.folders.keep(this.#file + path, all);
    });
  }

  /** Refuses if the scan did not record where the link points. */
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
      const { snapshot, release } = await this.#cache.snapshots.lease(this.#file);
      return await read(snapshot).finally(release);
    } catch (error) {
      // ENOENT would tell the user that the disk never had the file, when it is the snapshot that is missing.
      throw codeOf(error) === 'ENOENT' ? new AlcoveError('damaged', `${this.#file} is gone`) : error;
    }
  }
}
