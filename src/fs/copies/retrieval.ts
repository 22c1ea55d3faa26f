// What `restore` and `repair` share: fetching files that no connected disk may have, and saying which disks to connect.
import { addFile, type DiskStep, diskStep, type KnownDisk, noFiles } from '../../indexers/copies/policy.ts';
import type { Census } from '../../indexers/copies/census.ts';
import { fewestDisks, type Need } from '../../indexers/copies/fewest-disks.ts';
import type { WantedFile } from './fetcher.ts';
import { addRemark, type Transfer } from './transfer.ts';

/** How many files are in memory at a time. */
export const FILES_AT_ONCE = 50_000;

export interface Retrieval extends Transfer {
  /** Whether every file is in place. */
  complete: boolean;
  /** The fewest disks that have the rest. */
  next: DiskStep[];
}

/** A file with its number in the census. */
export interface CountedFile extends WantedFile {
  number: number;
}

/** The files that could not be had from the connected disks. */
export class Remainder {
  readonly #census: Census;
  readonly #disks: Map<string, KnownDisk>;
  readonly #needs = new Map<string, Need<KnownDisk>>();

  constructor(census: Census, disks: KnownDisk[]) {
    this.#census = census;
    this.#disks = new Map(disks.map((disk) => [disk.index.name, disk]));
  }

  /** The disks that have a file, as far as the catalogs know. */
  disksWith({ number, index, hash }: CountedFile): KnownDisk[] {
    const names = hash === undefined ? [index] : this.#census.holdersOf(number).names.map(({ region }) => region.name);
    return [...new Set(names)].flatMap((name) => this.#disks.get(name) ?? []);
  }

  /** Notes which disks to ask for. If no disk is left to ask for, the file has failed. */
  add(file: CountedFile, transfer: Transfer, canRead: (name: string) => boolean): void {
    const away = this.disksWith(file).filter(({ index }) => !canRead(index.name));
    // Whoever restores a file has usually lost its own disk, so that is asked for only if no other will do.
    const others = away.filter(({ index }) => index.name !== file.index);
    const from = others.length > 0 ? others : away;
    if (from.length === 0) {
      const lack = file.hash === undefined ? 'it has no hash by which to find a copy' : 'no sound copy is known';
      addFile(transfer.failed, file.size);
      addRemark(transfer.failures, { index: file.index, path: file.entry.path, cause: file.fault ?? lack });
      return;
    }
    const key = from.map(({ index }) => index.name).join('/');
    const need = this.#needs.get(key) ?? { from, ...noFiles() };
    this.#needs.set(key, need);
    addFile(need, file.size);
  }

  /** For a dry run: counts a file as copied if a connected disk has it. */
  predict(file: CountedFile, transfer: Transfer): void {
    if (this.disksWith(file).some(({ root }) => root !== undefined)) addFile(transfer.copied, file.size);
    else this.add(file, transfer, () => false);
  }

  conclude(transfer: Transfer): Retrieval {
    const next = fewestDisks([...this.#needs.values()]).map(({ disk, amount }) =>
      diskStep({ index: disk.index }, 'read', amount),
    );
    const complete = next.length === 0 && transfer.failures.length === 0 && transfer.stopped === undefined;
    return { ...transfer, complete, next };
  }
}
