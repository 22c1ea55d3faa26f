import fs from 'node:fs';
import zlib from 'node:zlib';
import { Sqlite } from '../sqlite.ts';
import { DIR, encodeBlock, FILE, MEMBER, TYPE_BITS, UNLISTED } from './block.ts';
import { Deflater, LEVELS, storedMember } from './deflater.ts';
import { packDetails } from './details.ts';
import type { Entry, Totals } from './entry.ts';
import { FOLDING } from './fold.ts';
import {
  type BlockDirectory,
  count,
  type Counts,
  FORMAT,
  type Head,
  INDEXED_FROM,
  type Table,
  TABLES,
} from './layout.ts';
import { Packer } from './packing.ts';
import { SEGMENT_BLOCKS, SEGMENT_ROWS, SegmentBuilder } from './trigrams.ts';

export const BLOCK_ENTRIES = 1024;
const BLOCKS_PER_WRITE = 16;

/** A row that waits to be written. Its data may still be in the compressor. */
interface PendingRow {
  table: Table;
  id: number;
  data: Buffer | Promise<Buffer>;
}

/** Writes a snapshot from names and depths, with no path or object for each entry. */
export class TreeWriter {
  root = '/';
  /** Gives a block's compressed form if it is known already. */
  recall: ((bytes: Buffer) => Buffer | undefined) | undefined;
  /** Set it once the file is sure to be read through just once and then written again. It then gets no compression and no index. */
  isScratch = false;
  readonly #db: Sqlite;
  readonly #detailsKind: Head['details'];
  readonly #deflater = new Deflater(LEVELS.names);
  readonly #detailsDeflater = new Deflater(LEVELS.details);
  readonly #details = new Packer();
  readonly #counts: Counts = [0, 0, 0, 0, 0, 0];
  readonly #directory: BlockDirectory = [];
  /** The names from the root down to the latest entry. */
  readonly #currentNames: string[] = [];
  #block = { context: 0, names: [] as string[], depths: [] as number[], kinds: [] as number[] };
  #segment = new SegmentBuilder();
  #queue: PendingRow[] = [];
  #waitingBlocks = 0;
  #hasEndedBlock = false;
  #writing: Promise<void> = Promise.resolve();

  private constructor(db: Sqlite, details: Head['details']) {
    this.#db = db;
    this.#detailsKind = details;
  }

  static async create(file: string, details: Head['details']): Promise<TreeWriter> {
    fs.writeFileSync(file, '', { mode: 0o600 });
    fs.chmodSync(file, 0o600);
    const writer = new TreeWriter(await Sqlite.open(file, 'write'), details);
    // No journal is needed: nothing reads the file until it has been synced and renamed.
    const setUp = `PRAGMA page_size = 2048; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN; ${TABLES}`;
    await writer.#db.exec(setUp).catch(async (error: unknown) => {
      await writer.abort();
      throw error;
    });
    return writer;
  }

  get entries(): number {
    return this.#counts[0];
  }

  /** Whether `drain` should be awaited before more is added. */
  get full(): boolean {
    return this.#hasEndedBlock;
  }

  /** The root comes first, at depth 0. `details` is an entry's metadata, or in a database a folder's stamp. */
  add(depth: number, name: string, kind: number, details?: Partial<Entry> | number): void {
    if (this.#block.names.length - this.#block.context >= BLOCK_ENTRIES) this.cut();
    if (this.#block.names.length === 0) this.#begin(depth, name);
    this.#currentNames[depth] = name;
    const { names, depths, kinds } = this.#block;
    names.push(name);
    depths.push(depth);
    kinds.push(kind);
    const entry = typeof details === 'object' ? details : undefined;
    if (this.#detailsKind === 'metadata') packDetails(this.#details, entry ?? {});
    else if (this.#detailsKind === 'stamps' && (kind & TYPE_BITS) === DIR) this.#details.number(Number(details ?? 0));
    const isCatalogRoot = depth === 0 && this.root === '';
    if (kind & UNLISTED || isCatalogRoot) return;
    count(this.#counts, (kind & MEMBER) !== 0, (kind & TYPE_BITS) === FILE, entry?.size);
  }

  /** Ends the current block, if it has at least `least` entries of its own. */
  cut(least = 1): void {
    if (this.#block.names.length - this.#block.context < least) return;
    const id = this.#directory.length - 1;
    const { bytes, text } = encodeBlock(this.#block);
    this.#block = { context: 0, names: [], depths: [], kinds: [] };
    this.#enqueue('names', id, this.recall?.(bytes) ?? this.#pack(bytes, this.#deflater));
    if (this.#detailsKind === 'metadata')
      this.#enqueue('details', id, this.#pack(this.#details.take(), this.#detailsDeflater));
    else if (this.#detailsKind === 'stamps') this.#enqueue('details', id, withChecksum(this.#details.take()));
    this.#waitingBlocks++;
    this.#hasEndedBlock = true;
    if (this.isScratch) return;
    this.#segment.add(text);
    if (this.#segment.blocks === SEGMENT_BLOCKS) this.#endSegment();
  }

  /** Lets the event loop run, so that compression and writing can advance. It waits for them only if they are behind. */
  async drain(): Promise<void> {
    this.#hasEndedBlock = false;
    await new Promise((resolve) => setImmediate(resolve));
    if (this.#waitingBlocks >= BLOCKS_PER_WRITE) await this.#startWrite();
  }

  async finish(meta: Record<string, unknown>): Promise<Totals> {
    if (this.#directory.length === 0) this.add(0, '', DIR | UNLISTED);
    this.cut();
    const blocks = this.#directory.length;
    if (!this.isScratch && blocks >= INDEXED_FROM && this.#segment.blocks > 0) this.#endSegment();
    this.#enqueue('contents', 0, this.#deflater.deflate(Buffer.from(JSON.stringify(this.#directory))));
    await this.#startWrite();
    await this.#writing;
    this.#deflater.close();
    this.#detailsDeflater.close();
    const [entries, files, size] = this.#counts;
    const head: Head = {
      root: this.root,
      details: this.#detailsKind,
      blocks,
      folding: FOLDING,
      totals: { entries, files, size },
      meta,
    };
    // A database has nothing of format 2, so an older Alcove may read it.
    const format = this.#detailsKind === 'metadata' ? FORMAT : 1;
    await this.#db.run('INSERT INTO head VALUES (?, ?)', [format, withChecksum(Buffer.from(JSON.stringify(head)))]);
    await this.#db.exec('COMMIT');
    await this.#db.close();
    return head.totals;
  }

  async abort(): Promise<void> {
    await this.#writing.catch(() => undefined);
    this.#deflater.close();
    this.#detailsDeflater.close();
    await this.#db.close().catch(() => undefined);
    fs.rmSync(this.#db.file, { force: true });
  }

  /** Starts a block with the folders above its first entry. */
  #begin(depth: number, name: string): void {
    const names = this.#currentNames.slice(0, depth);
    this.#directory.push([this.root + [...names, name].slice(1).join('/'), [...this.#counts]]);
    const block = this.#block;
    block.context = depth;
    names.forEach((above, at) => {
      block.names.push(above);
      block.depths.push(at);
      block.kinds.push(DIR | UNLISTED);
    });
  }

  #pack(bytes: Buffer, deflater: Deflater): PendingRow['data'] {
    return this.isScratch ? storedMember(bytes) : deflater.deflate(bytes);
  }

  #enqueue(table: Table, id: number, data: PendingRow['data']): void {
    this.#queue.push({ table, id, data });
  }

  #endSegment(): void {
    const first = Math.floor((this.#directory.length - 1) / SEGMENT_BLOCKS) * SEGMENT_ROWS;
    this.#segment.rows().forEach((bits, row) => this.#enqueue('trigrams', first + row, withChecksum(bits)));
    this.#segment = new SegmentBuilder();
  }

  /** Starts to write what has gathered, once the write before it is done. */
  async #startWrite(): Promise<void> {
    await this.#writing;
    this.#waitingBlocks = 0;
    this.#writing = this.#write(this.#queue.splice(0));
    // A failure is thrown by the next call.
    this.#writing.catch(() => undefined);
  }

  async #write(queue: PendingRow[]): Promise<void> {
    const values = new Map<Table, (number | Buffer)[]>();
    for (const { table, id, data } of queue) {
      const parameters = values.get(table) ?? [];
      parameters.push(id, await data);
      values.set(table, parameters);
    }
    const statements = [...values].map(([table, row]) =>
      this.#db.run(`INSERT INTO ${table} VALUES (?, ?)${', (?, ?)'.repeat(row.length / 2 - 1)}`, row),
    );
    await Promise.all(statements);
  }
}

/** Bytes that are not worth compressing get a checksum of their own. */
function withChecksum(bytes: Buffer): Buffer {
  const result = Buffer.concat([bytes], bytes.length + 4);
  result.writeUInt32LE(zlib.crc32(bytes), bytes.length);
  return result;
}
