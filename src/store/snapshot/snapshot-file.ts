import fs from 'node:fs';
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { AlcoveError, codeOf } from '../../base/error.ts';
import { checkFormat } from '../json-file.ts';
import { Sqlite } from '../sqlite.ts';
import { type Block, blockPaths, entryOf, UNLISTED } from './block.ts';
import { markDamaged } from './damage-mark.ts';
import { unpackEntry } from './details.ts';
import type { Entry } from './entry.ts';
import { type BlockDirectory, FORMAT, type Head, INDEXED_FROM, type Table } from './layout.ts';
import { Unpacker } from './packing.ts';
import { blocksMeeting, bucketsIn, type Need, ROW_BUCKETS, SEGMENT_BLOCKS, SEGMENT_ROWS } from './trigrams.ts';

/** With more trigrams than this, reading the index costs more than it saves. */
const MOST_BUCKETS = 2000;

/** Fewer bytes than this are inflated in less time than it takes to wake another thread. */
const WORTH_A_THREAD = 200_000;

/** A gzip member ends with its unpacked size. */
const unpackedSize = (packed: Buffer): number => packed.readUInt32LE(packed.length - 4);

/** Room for the whole result in one piece, unless damage has made its size absurd. */
const chunkFor = (size: number): number => Math.min(size + 64, 4 << 20);

/** A snapshot's rows, checked as they are read. Throws `ENOENT`, `damaged` or `newer-format`. */
export class SnapshotFile {
  head!: Head;
  isClosed = false;
  readonly #db: Sqlite;
  #directory: BlockDirectory | undefined;

  private constructor(db: Sqlite) {
    this.#db = db;
  }

  static async open(path: string): Promise<SnapshotFile> {
    const db = await Sqlite.open(path, 'read').catch((error: unknown) => {
      // SQLite does not say why it could not open a file.
      fs.accessSync(path, fs.constants.R_OK);
      throw error;
    });
    const file = new SnapshotFile(db);
    try {
      const [row] = await file.#select<{ format: unknown; data: Buffer }>('SELECT format, data FROM head');
      if (typeof row?.format !== 'number') throw file.#damaged();
      checkFormat(path, row.format, FORMAT);
      file.head = JSON.parse(file.verify(row.data).toString()) as Head;
      return file;
    } catch (error) {
      await db.close();
      throw error;
    }
  }

  /** The rows with these ascending ids, as they are stored. */
  async rows(table: Table, ids: number[]): Promise<Buffer[]> {
    if (ids.length === 0) return [];
    const sql = `SELECT id, data FROM ${table} WHERE id IN (${ids.join()}) ORDER BY id`;
    const rows = await this.#select<{ id: number; data: Buffer }>(sql);
    if (ids.some((id, at) => rows[at]?.id !== id)) throw this.#damaged();
    return rows.map((row) => row.data);
  }

  async directory(): Promise<BlockDirectory> {
    if (!this.#directory) {
      const [row] = await this.rows('contents', [0]);
      this.#directory = JSON.parse(this.inflate(row!).toString()) as BlockDirectory;
    }
    return this.#directory;
  }

  inflate(packed: Buffer): Buffer {
    try {
      return zlib.gunzipSync(packed, { chunkSize: chunkFor(unpackedSize(packed)) });
    } catch {
      throw this.#damaged();
    }
  }

  /** Reads and inflates blocks. gzip members can be joined, so that it takes one call, which can run on another thread. */
  async blocks(ids: number[]): Promise<Buffer[]> {
    const rows = await this.rows('names', ids);
    if (rows.length === 0) return [];
    try {
      const sizes = rows.map(unpackedSize);
      const total = sizes.reduce((sum, size) => sum + size);
      const gunzip = total < WORTH_A_THREAD ? zlib.gunzipSync : promisify(zlib.gunzip);
      const all = await gunzip(Buffer.concat(rows), { chunkSize: chunkFor(total) });
      if (all.length !== total) throw this.#damaged();
      let end = 0;
      return sizes.map((size) => {
        const start = end;
        end += size;
        return all.subarray(start, end);
      });
    } catch {
      throw this.#damaged();
    }
  }

  /** The bytes of a row that ends in a checksum. */
  verify(row: Buffer): Buffer {
    if (!Buffer.isBuffer(row) || row.length < 4) throw this.#damaged();
    const bytes = row.subarray(0, -4);
    if (zlib.crc32(bytes) !== row.readUInt32LE(bytes.length)) throw this.#damaged();
    return bytes;
  }

  /** A block's entries by position, with gaps for those that are not listed. `details` is its row of that table. */
  entriesOf(block: Block, details: Buffer | undefined): (Entry | undefined)[] {
    const input = details && new Unpacker(this.inflate(details));
    return blockPaths(block, this.head.root).map((path, at) => {
      if (at < block.context) return undefined;
      const kind = block.kinds[at]!;
      const entry = input ? unpackEntry(input, path, kind) : entryOf(path, kind);
      return kind & UNLISTED ? undefined : entry;
    });
  }

  /** The ids of the blocks that may satisfy `need`. The index only rules blocks out: one given here may have no match. */
  async candidates(need: Need, readRows = (ids: number[]) => this.rows('trigrams', ids)): Promise<number[]> {
    const { blocks } = this.head;
    const buckets = blocks < INDEXED_FROM ? [] : bucketsIn(need);
    if (buckets.length === 0 || buckets.length > MOST_BUCKETS) return Array.from({ length: blocks }, (_, id) => id);
    const wanted = [...new Set(buckets.map((bucket) => Math.floor(bucket / ROW_BUCKETS)))].sort((a, b) => a - b);
    const found: number[] = [];
    for (let first = 0; first < blocks; first += SEGMENT_BLOCKS) {
      const ids = wanted.map((row) => (first / SEGMENT_BLOCKS) * SEGMENT_ROWS + row);
      const rows = (await readRows(ids)).map((row) => this.verify(row));
      const width = rows[0]!.length / ROW_BUCKETS;
      const bitsOf = (bucket: number): Buffer => {
        const row = rows[wanted.indexOf(Math.floor(bucket / ROW_BUCKETS))]!;
        return row.subarray((bucket % ROW_BUCKETS) * width);
      };
      const bits = blocksMeeting(need, width, bitsOf);
      const end = Math.min(SEGMENT_BLOCKS, blocks - first);
      for (let at = 0; at < end; at++) {
        const mayMatch = bits[at >> 3]! & (1 << (at & 7));
        if (mayMatch) found.push(first + at);
      }
    }
    return found;
  }

  /** Every row of the trigram index, by id. */
  allTrigramRows(): Promise<Buffer[]> {
    const length = Math.ceil(this.head.blocks / SEGMENT_BLOCKS) * SEGMENT_ROWS;
    return this.rows(
      'trigrams',
      Array.from({ length }, (_, id) => id),
    );
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.#db.close();
  }

  async #select<Row>(sql: string): Promise<Row[]> {
    try {
      return await this.#db.all<Row>(sql);
    } catch (error) {
      // SQLITE_ERROR says that a table or a column is missing.
      throw codeOf(error) === 'SQLITE_ERROR' || codeOf(error) === 'damaged' ? this.#damaged() : error;
    }
  }

  #damaged(): AlcoveError {
    markDamaged(this.#db.file);
    return new AlcoveError('damaged', `${this.#db.file} is damaged`, {
      remedy: 'If it is the latest scan of a declared index, `alcove apply` mends it or says how.',
    });
  }
}
