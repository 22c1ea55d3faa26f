// The job behind `restore`: one round, with the disks that are connected now.
import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import { childOf } from '../../base/entry-path.ts';
import type { Paths } from '../../base/paths.ts';
import type { OnProgress } from '../../base/progress.ts';
import { Census } from '../../indexers/copies/census.ts';
import { addFile, type KnownDisk } from '../../indexers/copies/policy.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { readNote, writeNote } from '../../store/notes.ts';
import { Fetcher, wantedFile } from './fetcher.ts';
import { restoreFoldersAndLinks } from './restore-tree.ts';
import { type CountedFile, FILES_AT_ONCE, Remainder, type Retrieval } from './retrieval.ts';
import { Target } from './target.ts';
import { emptyTransfer, type RotFound } from './transfer.ts';

/** FAT keeps times in steps of two seconds. */
const TIME_SLACK_MS = 2000;

export interface RestoreOrder {
  paths: Paths;
  /** None lies within another. */
  places: IndexPath[];
  disks: KnownDisk[];
  output: string;
  dryRun: boolean;
}

export async function restoreFiles(
  order: RestoreOrder,
  onProgress: OnProgress,
): Promise<{ retrieval: Retrieval; rot: RotFound[] }> {
  const { places, disks } = order;
  const catalogs = disks.map(({ index }) => index);
  const census = await Census.take({ places, catalogs, takesDoubtful: true }, onProgress);
  const restoration = new Restoration(order, census, onProgress);
  return order.dryRun ? { retrieval: await restoration.predict(), rot: [] } : restoration.run();
}

class Restoration {
  readonly #order: RestoreOrder;
  readonly #census: Census;
  readonly #onProgress: OnProgress;
  readonly #remainder: Remainder;
  readonly #hasSeveralCatalogs: boolean;
  readonly #modes = new Map<string, number | undefined>();
  /**
   * A 1 for each file that an earlier round has read back, so that it is not read again with every disk. It is kept in
   * a runtime note. Without the note, a file that is there is found sound by reading it.
   */
  readonly #checked: Buffer;
  readonly #note: string;

  constructor(order: RestoreOrder, census: Census, onProgress: OnProgress) {
    this.#order = order;
    this.#census = census;
    this.#onProgress = onProgress;
    this.#remainder = new Remainder(census, order.disks);
    this.#hasSeveralCatalogs = new Set(order.places.map(({ index }) => index.name)).size > 1;
    const scans = order.places.map(({ index, path }) => [index.scans[0]?.id, path]);
    this.#note = `restore-${digest([scans, order.output])}`;
    this.#checked = Buffer.alloc(census.files);
    this.#checked.write(readNote<string>(order.paths, this.#note) ?? '', 'base64');
  }

  async predict(): Promise<Retrieval> {
    const transfer = emptyTransfer();
    for await (const files of this.#files()) {
      for (const file of files) {
        if (this.#looksRestored(file)) addFile(transfer.present, file.size);
        else this.#remainder.predict(file, transfer);
      }
    }
    return this.#remainder.conclude(transfer);
  }

  async run(): Promise<{ retrieval: Retrieval; rot: RotFound[] }> {
    const { paths, output, disks } = this.#order;
    fs.mkdirSync(fsPath(output), { recursive: true });
    const target = new Target(output, { entersMounts: true, modeOf: (path) => this.#modes.get(path) });
    const total = this.#bytesAtHand();
    const fetcher = new Fetcher<CountedFile>(target, {
      disks,
      whenTaken: 'beside',
      onBytes: (done) => this.#onProgress({ activity: 'copying', done, total: Math.max(done, total), unit: 'bytes' }),
      onPlaced: ({ number, path }, placed) => (this.#checked[number] = Number(placed.path === path)),
    });
    const { transfer, rot } = fetcher;
    for await (const files of this.#files()) {
      const lacking: CountedFile[] = [];
      for (const file of files) {
        if (this.#checked[file.number] && this.#looksRestored(file)) addFile(transfer.present, file.size);
        else lacking.push(file);
      }
      for (const file of await fetcher.fetch(lacking)) {
        this.#remainder.add(file, transfer, (name) => fetcher.canRead(name));
      }
      writeNote(paths, this.#note, this.#checked.toString('base64'));
      if (transfer.stopped !== undefined) return { retrieval: this.#remainder.conclude(transfer), rot };
    }
    await restoreFoldersAndLinks(this.#census, target, (index, path) => this.#pathOf(index, path), transfer);
    const retrieval = this.#remainder.conclude(transfer);
    if (retrieval.next.length === 0) writeNote(paths, this.#note, undefined);
    return { retrieval, rot };
  }

  /** A file keeps its path in its catalog. The files of several catalogs get a folder for each. */
  #pathOf(index: string, path: string): string {
    if (!this.#hasSeveralCatalogs) return path;
    return path === '' ? index : childOf(index, path);
  }

  async *#files(): AsyncGenerator<CountedFile[]> {
    for (const { index, above } of this.#census.places) {
      for (const { path, mode } of above) this.#modes.set(this.#pathOf(index.name, path), mode);
    }
    let files: CountedFile[] = [];
    for await (const { place, batch } of this.#census.entries()) {
      for (const { entry, file } of batch) {
        const path = this.#pathOf(place.index.name, entry.path);
        if (entry.type === 'dir') this.#modes.set(path, entry.mode);
        if (file !== undefined) files.push({ ...wantedFile(place.index.name, entry, path), number: file });
      }
      if (files.length < FILES_AT_ONCE) continue;
      yield files;
      files = [];
    }
    yield files;
  }

  /** How much there is to copy from the connected disks. */
  #bytesAtHand(): number {
    const census = this.#census;
    const connected = new Set(this.#order.disks.flatMap(({ index, root }) => (root === undefined ? [] : index.name)));
    let bytes = 0;
    for (let file = 0; file < census.files; file++) {
      const isAtHand = census.holdersOf(file).names.some(({ region }) => connected.has(region.name));
      if (isAtHand && !this.#checked[file]) bytes += census.sizes.get(file);
    }
    return bytes;
  }

  #looksRestored({ path, size, entry }: CountedFile): boolean {
    try {
      const stats = fs.lstatSync(fsPath(join(this.#order.output, path)), { throwIfNoEntry: false });
      if (!stats?.isFile() || stats.size !== size) return false;
      return Math.abs(stats.mtimeMs - (entry.mtime ?? NaN) * 1000) <= TIME_SLACK_MS;
    } catch {
      return false;
    }
  }
}
