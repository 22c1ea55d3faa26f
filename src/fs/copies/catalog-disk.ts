// A catalog's disk as a target: it must be the bound disk, and what is put on it goes into a draft of its scan.
import { AlcoveError } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';
import { locateCatalog } from '../../indexers/disks/locate.ts';
import { algorithmOf } from '../../indexers/hash/hash-file.ts';
import { FileIdentities } from '../../indexers/walk/file-identities.ts';
import { entryAt } from '../../indexers/walk/stat-entry.ts';
import { addToScan } from '../../store/catalog/add-entries.ts';
import type { NewScan, ScanMeta } from '../../store/catalog/scan-meta.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { Placed } from './copier.ts';
import { Target, type TargetOptions } from './target.ts';

export class CatalogDisk {
  readonly target: Target;
  readonly #index: StoredIndex;
  readonly #identities: FileIdentities;
  readonly #entries = new Map<string, Entry>();
  #someHash: string | undefined;

  /** The disk is identified after its folder has been opened, so no other can be slipped in between. */
  constructor(index: StoredIndex, root: string, options: TargetOptions) {
    this.#index = index;
    this.target = new Target(root, options);
    const mounts = readMountTable();
    if (locateCatalog(index, mounts) !== root || !this.target.isConnected()) {
      throw new AlcoveError('disconnected', `the disk of ${index.name} is no longer at ${root}`);
    }

    this.#identities = new FileIdentities(this.target.root, mounts);
    entryAt(this.target.top.at('.'), '', this.#identities);
    this.target.onFolderDone = (folder) => this.#entries.set(folder.path, entryAt(folder.at('.'), folder.path));
  }

  note({ folder, name, path, hash }: Placed): void {
    this.#entries.set(path, { ...entryAt(folder.at(name), path, this.#identities), hash });
    this.#someHash = hash;
  }

  /** The disk's space now. Undefined if it has gone. */
  space(): Pick<ScanMeta, 'free' | 'total'> | undefined {
    if (!this.target.isConnected()) return undefined;
    const { free, total } = this.target.space();
    return { free, total };
  }

  /** Writes the current scan with the noted files to `output`. Gives nothing if there are none. */
  async draft(output: string, changes: Partial<ScanMeta>, onBatch: () => void): Promise<NewScan | undefined> {
    if (this.#someHash === undefined) return undefined;
    const hash = this.#index.scans[0]?.hash ?? algorithmOf(this.#someHash);
    return addToScan(this.#index, output, [...this.#entries.values()], { hash, ...this.space(), ...changes }, onBatch);
  }
}
