// The checksums of a games folder's files, kept so that each file is read once. If the file is damaged, they are taken again.
import { hash } from 'node:crypto';
import { join } from 'node:path';
import { toBytes } from '../../base/bytes.ts';
import type { Paths } from '../../base/paths.ts';
import { collectionId } from './keys.ts';
import { readSeal, readSealed, writeSealed } from './sealed-file.ts';

/** What a ROM holds. For a zip of one ROM it describes that ROM, so zipping a game does not change it. */
export interface Checksum {
  crc32: number;
  /** 0 for a file that has no checksum of use, such as an empty one or a damaged zip. */
  size: number;
  /** The CRC-32s that a DAT may give instead: without the header, or in another byte order. At most two. */
  variants: number[];
}

/** The size and time of the file when it was read. */
export interface FileStamp {
  size: number;
  mtimeMs: number;
}

export interface StoredChecksum extends Checksum {
  file: FileStamp;
}

/** Where each field lies in a row. A row names its game by a hash of the path, since 30,000 paths would take 4 MB. */
const AT = { key: 0, fileSize: 8, mtime: 16, size: 24, crc32: 28, variant: 32, secondVariant: 36 };
const KEY_BYTES = 8;
const ROW_BYTES = 40;

function fileOf(paths: Paths, folderKey: string): string {
  return join(paths.data, 'facets', 'checksums', `${collectionId(folderKey)}.jsonl`);
}

function keyOf(path: string): Buffer {
  return hash('sha256', toBytes(path), 'buffer').subarray(0, KEY_BYTES);
}

/** Checksums by a game's path in its games folder. */
export class ChecksumTable {
  /** In the order of their keys. */
  #rows: Buffer;

  constructor(rows: Buffer = Buffer.alloc(0)) {
    this.#rows = rows;
  }

  get size(): number {
    return this.#rows.length / ROW_BYTES;
  }

  get(path: string): StoredChecksum | undefined {
    const row = this.size > 0 ? this.#rowOf(keyOf(path)) : undefined;
    if (!row) return undefined;
    const crc32 = row.readUInt32LE(AT.crc32);
    return {
      crc32,
      size: row.readUInt32LE(AT.size),
      variants: [row.readUInt32LE(AT.variant), row.readUInt32LE(AT.secondVariant)].filter((each) => each !== crc32),
      file: { size: row.readDoubleLE(AT.fileSize), mtimeMs: row.readDoubleLE(AT.mtime) },
    };
  }

  /** Adds or replaces some checksums. */
  put(added: ReadonlyMap<string, StoredChecksum>): void {
    const fresh: Buffer[] = [];
    for (const [path, checksum] of added) {
      const row = packRow(path, checksum);
      const old = this.#rowOf(row.subarray(0, KEY_BYTES));
      if (old) row.copy(old);
      else fresh.push(row);
    }
    for (let at = 0; at < this.#rows.length; at += ROW_BYTES) fresh.push(this.#rows.subarray(at, at + ROW_BYTES));
    this.#rows = Buffer.concat(fresh.sort((a, b) => a.compare(b)));
  }

  pack(): string {
    return this.#rows.toString('base64');
  }

  #rowOf(key: Buffer): Buffer | undefined {
    let low = 0;
    let high = this.size;
    while (low < high) {
      const middle = (low + high) >> 1;
      const start = middle * ROW_BYTES;
      const order = key.compare(this.#rows, start, start + KEY_BYTES);
      if (order === 0) return this.#rows.subarray(start, start + ROW_BYTES);
      if (order > 0) low = middle + 1;
      else high = middle;
    }
    return undefined;
  }
}

function packRow(path: string, { crc32, size, variants, file }: StoredChecksum): Buffer {
  const row = Buffer.allocUnsafe(ROW_BYTES);
  keyOf(path).copy(row, AT.key);
  row.writeDoubleLE(file.size, AT.fileSize);
  row.writeDoubleLE(file.mtimeMs, AT.mtime);
  row.writeUInt32LE(size, AT.size);
  row.writeUInt32LE(crc32, AT.crc32);
  row.writeUInt32LE(variants[0] ?? crc32, AT.variant);
  row.writeUInt32LE(variants[1] ?? crc32, AT.secondVariant);
  return row;
}

/** Names a games folder in the store. Its whole path is left out, since a USB disk is not always mounted in one place. */
export function folderKeyOf({ collection, source }: { collection: string; source: string }): string {
  return `${collection}/${source.slice(source.lastIndexOf('/') + 1)}`.toLowerCase();
}

/** Empty if there are none, or if their file is damaged. */
export function readChecksums(paths: Paths, folderKey: string): ChecksumTable {
  const stored = readSealed<object, { rows: string }>(fileOf(paths, folderKey));
  return new ChecksumTable(typeof stored === 'string' ? undefined : Buffer.from(stored.body().rows, 'base64'));
}

export function writeChecksums(paths: Paths, folderKey: string, table: ChecksumTable): void {
  writeSealed([fileOf(paths, folderKey)], { folder: folderKey, count: table.size }, { rows: table.pack() });
}

export function checksumsStamp(paths: Paths, folderKey: string): string {
  return readSeal(fileOf(paths, folderKey));
}
