// Gets catalogued files into a target, from whichever connected disk has their contents. A file's own place is tried
// first, and then each disk in turn, so that every disk is read in the order of its folders.
import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { codeOf, problemOf, sentenceOf } from '../../base/error.ts';
import { groupBy } from '../../base/group-by.ts';
import { joinTime, splitTime } from '../../base/quantities.ts';
import { hasSameStamp } from '../../indexers/catalog/compare-entries.ts';
import { addFile, type KnownDisk } from '../../indexers/copies/policy.ts';
import { locateCatalog } from '../../indexers/disks/locate.ts';
import { entriesOf, openEach } from '../../reports/browse/tree.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { Copier, type CopierOptions, type CopyOrder, type Placed } from './copier.ts';
import type { SourceFault } from './source-file.ts';
import type { Target } from './target.ts';
import { addRemark, emptyTransfer, type RotFound } from './transfer.ts';

/** A file of the catalog `index`, and the path in the target that it is to have. */
export interface WantedFile extends CopyOrder {
  index: string;
  entry: Entry;
  /** Why the first source that was tried did not serve. */
  fault?: string;
}

export function wantedFile(index: string, entry: Entry, path: string): WantedFile {
  const { size = 0, hash, mode, mtime, mtimeNs } = entry;
  return { index, entry, path, size, hash, mode, mtime: mtime === undefined ? undefined : joinTime(mtime, mtimeNs) };
}

export interface FetcherOptions<File> extends Pick<CopierOptions<File>, 'whenTaken' | 'makeWay' | 'headroom'> {
  /** Those that are connected are read. */
  disks: KnownDisk[];
  /** Is given the bytes done so far. */
  onBytes: (done: number) => void;
  onPlaced: (file: File, placed: Placed) => void;
}

interface Source {
  index: StoredIndex;
  root: string;
  device: number | undefined;
}

export class Fetcher<File extends WantedFile> {
  readonly transfer = emptyTransfer();
  readonly rot: RotFound[] = [];
  readonly #copier: Copier<File>;
  readonly #sources = new Map<string, Source>();
  readonly #onBytes: (count: number) => void;

  constructor(target: Target, options: FetcherOptions<File>) {
    for (const { index, root } of options.disks) {
      if (root !== undefined) this.#sources.set(index.name, { index, root, device: deviceOf(root) });
    }
    let done = 0;
    this.#onBytes = (count) => options.onBytes(Math.floor((done += count) / 2));
    this.#copier = new Copier<File>(target, {
      ...options,
      onBytes: this.#onBytes,
      onFailed: (file, cause) => this.fail(file, cause),
      onPlaced: (file, placed) => {
        options.onPlaced(file, placed);
        addFile(this.transfer[placed.is], file.size);
        if (placed.path === file.path) return;
        addRemark(this.transfer.renamed, { index: file.index, path: file.entry.path, as: placed.path });
      },
    });
  }

  /** Whether a disk was connected, and has not gone since. */
  canRead(name: string): boolean {
    return this.#sources.has(name);
  }

  /** Returns the files for which no sound source is connected. If the target fills up or goes, `transfer.stopped` says so. */
  async fetch(files: File[]): Promise<File[]> {
    try {
      let left = files.filter((file) => !this.#fromOwnPlace(file));
      for (const source of this.#sources.values()) left = await this.#fromDisk(source, left);
      this.#copier.flush();
      return left;
    } catch (error) {
      if (!/^(E[A-Z]+|disconnected)$/.test(codeOf(error) ?? '')) throw error;
      this.transfer.stopped = sentenceOf(problemOf(error));
      return [];
    } finally {
      this.#copier.abandon();
    }
  }

  fail({ index, entry, size }: WantedFile, cause: string): void {
    addFile(this.transfer.failed, size);
    addRemark(this.transfer.failures, { index, path: entry.path, cause });
  }

  #fromOwnPlace(file: File): boolean {
    this.#onBytes(0);
    const source = this.#sources.get(file.index);
    if (!source || file.entry.rotted !== undefined) return this.#copier.adopt(file);
    return this.#copyFrom(source, file.entry, file);
  }

  async #fromDisk(source: Source, files: File[]): Promise<File[]> {
    const byHash = groupBy(
      files.filter(({ hash }) => hash !== undefined),
      ({ hash }) => hash,
    );
    if (byHash.size === 0) return files;
    const done = new Set<File>();
    for await (const tree of openEach([{ index: source.index, path: '' }])) {
      for await (const batch of entriesOf(tree)) {
        this.#onBytes(0);
        for (const entry of batch) {
          const alike = entry.rotted === undefined ? byHash.get(entry.hash) : undefined;
          if (!alike || !this.canRead(source.index.name)) continue;
          for (const file of alike) {
            const wasTried = file.index === source.index.name && file.entry.path === entry.path;
            if (done.has(file) || wasTried) continue;
            if (!this.#copyFrom(source, entry, file)) break;
            done.add(file);
          }
          if (alike.every((file) => done.has(file))) byHash.delete(entry.hash);
        }
        if (byHash.size === 0) break;
      }
    }
    return files.filter((file) => !done.has(file));
  }

  /** Returns false if the source is at fault. */
  #copyFrom(source: Source, entry: Entry, file: File): boolean {
    const fault = this.#copier.copy(file, `${source.root}/${entry.path}`);
    if (!fault) return true;
    const cause = this.#causeOf(fault, source, entry);
    file.fault ??= entry === file.entry ? cause : `its copy ${source.index.name}:${entry.path} did not serve: ${cause}`;
    return false;
  }

  #causeOf({ message, found }: SourceFault, { index, root, device }: Source, entry: Entry): string {
    // Another disk may have the device number of one that has gone, so a closer look is taken before rot is recorded.
    const isGone = deviceOf(root) !== device || (found !== undefined && locateCatalog(index) !== root);
    if (isGone) {
      this.#sources.delete(index.name);
      return `the disk of ${index.name} went away`;
    }
    if (!found || entry.hashedEarly || entry.unconfirmed) return message;
    const [mtime, mtimeNs] = splitTime(found.stats.mtimeNs).map(Number);
    if (!hasSameStamp(entry, { size: entry.size, mtime, mtimeNs })) return message;
    this.rot.push({ index: index.name, entry, hash: found.hash });
    return 'it has rotted';
  }
}

function deviceOf(path: string): number | undefined {
  try {
    return fs.statSync(fsPath(path)).dev;
  } catch {
    return undefined;
  }
}
