// Writes all of an index's fields anew. The caller sees to it that they have one writer at a time.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { crc32 } from 'node:zlib';
import { commitFile, temporaryFor } from '../../base/atomic-write.ts';
import { comparePaths } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { StoredIndex } from '../indexes.ts';
import { makePrivateFolder } from '../json-file.ts';
import { FOLDING } from '../snapshot/fold.ts';
import type { FieldRecord } from './fields.ts';
import { FormerRecords } from './former.ts';
import { GROUP_ROWS, GroupBuilder } from './group-builder.ts';
import { changesFile, type Directory, fieldsFile, FORMAT, type GroupHead, MAGIC } from './layout.ts';
import { openFields } from './store.ts';

type Index = Pick<StoredIndex, 'kind' | 'folder' | 'scans'>;

/** In a catalog, it also keeps those of the old records that a kept scan still needs. The disk may be gone for good. */
export class FieldsWriter {
  readonly #index: Index;
  readonly #root: string;
  readonly #draft: string;
  readonly #groups: GroupHead[] = [];
  readonly #former: FormerRecords | undefined;
  #builder: GroupBuilder;
  #fd: number | undefined;
  #length = 0;
  #lastAdded: string | undefined;
  #lastRow: string | undefined;

  constructor(index: Index) {
    this.#index = index;
    this.#root = index.kind === 'Database' ? '/' : '';
    this.#draft = temporaryFor(fieldsFile(index.folder));
    this.#builder = new GroupBuilder(this.#root);
    makePrivateFolder(index.folder);
    this.#former = index.kind === 'Catalog' ? FormerRecords.open(index) : undefined;
    this.#fd = fs.openSync(this.#draft, 'w', 0o600);
    this.#append(Buffer.concat([Buffer.from(MAGIC), fourBytes(FORMAT)]));
  }

  /** Takes the next records in walk order. Each is of a regular file that the scan has. */
  async add(records: Iterable<FieldRecord>): Promise<void> {
    for (const record of records) {
      if (this.#lastAdded !== undefined && comparePaths(this.#lastAdded, record.path) >= 0) {
        throw new AlcoveError('internal', `the fields of ${record.path} came out of order`);
      }
      this.#lastAdded = record.path;
      if (this.#former) for await (const former of this.#former.upTo(record)) this.#addRow(former, false);
      this.#addRow(record, true);
    }
  }

  /** `scan` is the id of the scan that has all the records' files. Leave it out if no one scan is known to. */
  async finish(scan: string | undefined, meta: Record<string, unknown> = {}): Promise<void> {
    try {
      if (this.#former) for await (const former of this.#former.upTo()) this.#addRow(former, false);
      this.#endGroup();
      const id = randomBytes(8).toString('hex');
      const directory: Directory = { id, scan, meta, root: this.#root, folding: FOLDING, groups: this.#groups };
      const [, length] = this.#writeSection(Buffer.from(JSON.stringify(directory)));
      this.#append(fourBytes(length));
      this.#close();
      commitFile(this.#draft, fieldsFile(this.#index.folder));
      // A log that a crash leaves behind names the old file, and so is passed over.
      fs.rmSync(changesFile(this.#index.folder), { force: true });
    } catch (error) {
      this.abort();
      throw error;
    }
  }

  /** Removes what was written. The fields stay as they were. */
  abort(): void {
    this.#close();
    fs.rmSync(this.#draft, { force: true });
  }

  #addRow(record: FieldRecord, isCurrent: boolean): void {
    if (this.#builder.rows >= GROUP_ROWS && record.path !== this.#lastRow) this.#endGroup();
    this.#builder.add(record, isCurrent);
    this.#lastRow = record.path;
  }

  #endGroup(): void {
    const head = this.#builder.finish((bytes) => this.#writeSection(bytes));
    if (head) this.#groups.push(head);
    this.#builder = new GroupBuilder(this.#root);
  }

  #writeSection(bytes: Uint8Array): [offset: number, length: number] {
    const offset = this.#length;
    this.#append(Buffer.concat([bytes, fourBytes(crc32(bytes))]));
    return [offset, this.#length - offset];
  }

  #append(bytes: Buffer): void {
    if (this.#fd === undefined) throw new AlcoveError('internal', 'the writer of fields has ended');
    fs.writeFileSync(this.#fd, bytes);
    this.#length += bytes.length;
  }

  #close(): void {
    if (this.#fd === undefined) return;
    fs.closeSync(this.#fd);
    this.#fd = undefined;
    this.#former?.close();
  }
}

/** Takes the log of changes into the file of fields. */
export async function compactFields(index: Index): Promise<void> {
  const store = openFields(index.folder);
  if (!store) return;
  let writer: FieldsWriter | undefined;
  try {
    writer = new FieldsWriter(index);
    await writer.add(store.records());
    await writer.finish(store.scan, store.meta);
  } catch (error) {
    writer?.abort();
    throw error;
  } finally {
    store.close();
  }
}

export function removeFields(folder: string): void {
  for (const file of [changesFile(folder), fieldsFile(folder)]) fs.rmSync(file, { force: true });
}

function fourBytes(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}
