// Brings an index's fields up to its current scan. Only files that are new or changed are opened. What has been read is
// logged as it comes, so a reading that is interrupted goes on where it stopped.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { codeOf, unlessMissing } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { counted } from '../../base/quantities.ts';
import { changeFields } from '../../store/fields/changes.ts';
import type { FieldRecord } from '../../store/fields/fields.ts';
import { fieldsFile } from '../../store/fields/layout.ts';
import { type MediaState, unhideFields } from '../../store/fields/media-state.ts';
import { type FieldStore, openFields } from '../../store/fields/store.ts';
import { FieldsWriter, removeFields } from '../../store/fields/write.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';
import { openSnapshot } from '../../store/snapshot/reader.ts';
import { ExportedFields } from './exported-fields.ts';
import { countMediaFiles, mediaFilesIn } from './files-in.ts';
import { knownRecord, type StampedFile, stampOfEntry, stampOnDisk } from './known-records.ts';
import { ReaderPool } from './reader-pool.ts';

export interface MediaOrder {
  index: Pick<StoredIndex, 'kind' | 'folder' | 'scans' | 'checked'>;
  /** The file of its current scan. */
  snapshot: string;
  /** Where a catalog's disk is. While that is away, only what is known already is carried over. */
  root?: string;
  /** The disk spins, so several readers would only make it seek. */
  oneReader?: boolean;
  /** A catalog's export, whose fields are taken in. */
  exported?: { file: string; digest: string };
}

export interface MediaOutcome {
  /** How many files were opened, and how many have a record now. */
  read: number;
  files: number;
}

export async function readMedia(order: MediaOrder, onProgress: OnProgress): Promise<MediaOutcome> {
  const { kind, folder } = order.index;
  unhideFields(folder);
  try {
    return await readOnce(order, onProgress);
  } catch (error) {
    if (codeOf(error) !== 'damaged' || !String(error).includes(fieldsFile(folder))) throw error;
    if (kind === 'Catalog') unlessMissing(() => fs.renameSync(fieldsFile(folder), `${fieldsFile(folder)}.damaged`));
    removeFields(folder);
    return readOnce(order, onProgress);
  }
}

async function readOnce(order: MediaOrder, onProgress: OnProgress): Promise<MediaOutcome> {
  const store = openFields(order.index.folder);
  const snapshot = await openSnapshot(order.snapshot);
  try {
    return await new MediaPass(order, snapshot, store, onProgress).run();
  } finally {
    store?.close();
    await snapshot.close();
  }
}

const FILES_PER_TASK = 64;
/** Enough to keep all threads busy, while the records are written in order. */
const TASKS_AHEAD = 32;
const LOG_EVERY_MS = 1000;
const NAMED_FILES = 5;

/** A file's record, or the place where it will be once the file has been read. */
interface Slot {
  file: StampedFile;
  record?: FieldRecord;
  /** Why it could not be read this time. */
  unreadable?: string;
}

class MediaPass {
  readonly #order: MediaOrder;
  readonly #snapshot: Snapshot;
  readonly #store: FieldStore | undefined;
  readonly #exported: ExportedFields | undefined;
  readonly #onProgress: OnProgress;
  readonly #pool: ReaderPool;
  readonly #writer: FieldsWriter;
  readonly #digest = createHash('sha256');
  readonly #counts = { done: 0, total: 0, read: 0, files: 0, unread: 0, faulty: 0 };
  readonly #firstFaults: string[] = [];
  readonly #began = performance.now();
  #loggedAt = this.#began;
  #unlogged: FieldRecord[] = [];

  constructor(order: MediaOrder, snapshot: Snapshot, store: FieldStore | undefined, onProgress: OnProgress) {
    this.#order = order;
    this.#snapshot = snapshot;
    this.#store = store;
    this.#exported = order.exported && new ExportedFields(order.exported.file, () => this.#report());
    this.#onProgress = onProgress;
    this.#pool = new ReaderPool(order.oneReader, () => this.#report());
    this.#writer = new FieldsWriter(order.index);
  }

  async run(): Promise<MediaOutcome> {
    try {
      this.#counts.total = await countMediaFiles(this.#snapshot, () => this.#report());
      const tasks: Promise<Slot[]>[] = [];
      for await (const entries of mediaFilesIn(this.#snapshot, FILES_PER_TASK, () => this.#report())) {
        const task = this.#fill(await this.#slotsFor(entries));
        // Its failure is thrown when its turn comes.
        task.catch(() => undefined);
        tasks.push(task);
        for (const oldest of tasks.splice(0, tasks.length - TASKS_AHEAD)) await this.#write(await oldest);
      }
      for (const task of tasks) await this.#write(await task);
      this.#exported?.checkWhole();
      await this.#writer.finish(this.#order.index.scans[0]?.id, { ...this.#state() });
      return { read: this.#counts.read, files: this.#counts.files };
    } catch (error) {
      this.#writer.abort();
      throw error;
    } finally {
      this.#pool.close();
    }
  }

  async #slotsFor(entries: Entry[]): Promise<Slot[]> {
    const isGone = async (path: string): Promise<boolean> => !(await this.#snapshot.entry(path));
    const slots: Slot[] = [];
    for (const entry of entries) {
      this.#report();
      const file = this.#order.index.kind === 'Catalog' ? stampOfEntry(entry) : stampOnDisk(entry.path);
      if (file) {
        const known = await knownRecord(this.#store, file, isGone);
        const fields = this.#exported?.fieldsOf(file);
        // An export does not say why a file has no fields, and this machine may know.
        const isExported = fields !== undefined && (!known || Object.keys(fields).length > 0);
        slots.push({ file, record: isExported ? { ...file, fields } : known });
      } else {
        // A database keeps the names on a disk that is away, so their fields stay too.
        const record = this.#store?.get(entry.path);
        if (record) slots.push({ file: record, record });
      }
    }
    return slots;
  }

  /** Reads the files that have no record. */
  async #fill(slots: Slot[]): Promise<Slot[]> {
    const { index, root } = this.#order;
    const isCatalog = index.kind === 'Catalog';
    const wanted = slots.filter(({ record }) => !record);
    if (wanted.length === 0 || (isCatalog && root === undefined)) return slots;
    const files = wanted.map(({ file: { path, size } }) => (isCatalog ? { path: `${root}/${path}`, size } : { path }));
    const readings = await this.#pool.read(files);
    for (const [at, slot] of wanted.entries()) {
      const reading = readings[at] ?? {};
      if ('unreadable' in reading) {
        slot.unreadable = reading.unreadable;
        continue;
      }
      slot.record = { ...slot.file, ...reading };
      this.#unlogged.push(slot.record);
      this.#counts.read++;
    }
    this.#logIfDue();
    return slots;
  }

  /** Adding to the log costs more the longer it is, so a long reading does it less often. */
  #logIfDue(): void {
    const now = performance.now();
    if (now - this.#loggedAt < Math.max(LOG_EVERY_MS, (now - this.#began) / 10)) return;
    changeFields(this.#order.index.folder, { put: this.#unlogged });
    this.#unlogged = [];
    this.#loggedAt = performance.now();
  }

  async #write(slots: Slot[]): Promise<void> {
    const records = slots.map(({ record }) => record).filter((record) => record !== undefined);
    await this.#writer.add(records);
    if (this.#order.index.kind === 'Catalog')
      this.#digest.update(records.map(({ path, fields = {} }) => JSON.stringify([path, fields])).join(''));
    for (const { file, record, unreadable } of slots) {
      const fault = record?.broken ?? unreadable;
      if (fault !== undefined) this.#counts.faulty++;
      else if (!record) this.#counts.unread++;
      if (fault !== undefined && this.#firstFaults.length < NAMED_FILES)
        this.#firstFaults.push(`${file.path.slice(-400)}: ${fault}`);
    }
    this.#counts.files += records.length;
    this.#counts.done += slots.length;
    this.#report();
  }

  #report(): void {
    const { done, total } = this.#counts;
    this.#onProgress({ activity: 'reading tags', done, total: total || undefined, unit: 'entries' });
  }

  #state(): MediaState {
    const { index, exported } = this.#order;
    const { files, unread, faulty } = this.#counts;
    const digest = index.kind === 'Catalog' && files > 0 ? this.#digest.digest('hex').slice(0, 16) : undefined;
    const merged = exported?.digest ?? (this.#store?.meta.merged as string | undefined);
    const more = faulty > this.#firstFaults.length ? '; …' : '';
    const warning = `the tags of ${counted(faulty, 'media file')} can't be read (${this.#firstFaults.join('; ')}${more})`;
    return { checked: index.checked?.at, files, unread, digest, merged, warnings: faulty > 0 ? [warning] : [] };
  }
}
