import fs from 'node:fs';
import { crc32 } from 'node:zlib';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { checkFormat } from '../json-file.ts';
import { blockNames, blockPaths, decodeBlock, decodeShape, FILE, type Shape, UNLISTED } from '../snapshot/block.ts';
import { fold, FOLDING } from '../snapshot/fold.ts';
import type { FieldRecord, Fields, FileStamp } from './fields.ts';
import {
  type Cell,
  COLUMN_TYPES,
  type ColumnName,
  CRC_BYTES,
  type Directory,
  fieldsOf,
  FORMAT,
  type GroupHead,
  HEADER_BYTES,
  MAGIC,
  recordOf,
  type SectionName,
} from './layout.ts';
import { type PathBytes, pathBytesAt, startsIn } from './row-paths.ts';

/** The kinds of the rows that are records. A former one is a version of a file that only an earlier scan has. */
export const CURRENT = FILE;
export const FORMER = FILE | UNLISTED;

/** One column of a group. A row's id is 0 if it has no value, and otherwise 1 more than the place of its value. */
export interface Column {
  ids: Uint16Array;
  values: ArrayLike<string | number>;
}

/** Large sections that are used at once are read into this. A new buffer for each would cost more than the reading. */
let scratch = Buffer.alloc(0);

/** An open file of fields. It never changes, and stays readable after it has been replaced. */
export class FieldsFile {
  readonly directory: Directory;
  readonly #path: string;
  readonly #fd: number;

  /** Undefined if there is none. Throws `damaged` or `newer-format`. */
  static open(path: string): FieldsFile | undefined {
    const fd = unlessMissing(() => fs.openSync(path, 'r'));
    if (fd === undefined) return undefined;
    try {
      return new FieldsFile(path, fd);
    } catch (error) {
      fs.closeSync(fd);
      throw error;
    }
  }

  private constructor(path: string, fd: number) {
    this.#path = path;
    this.#fd = fd;
    const header = this.#read(0, HEADER_BYTES);
    if (header.toString('latin1', 0, MAGIC.length) !== MAGIC) throw this.#damaged();
    const format = header.readUInt32LE(MAGIC.length);
    if (format === 0) throw this.#damaged();
    checkFormat(path, format, FORMAT);
    // The directory is the last section, and its length follows it.
    const end = fs.fstatSync(fd).size - 4;
    const length = this.#read(end, 4).readUInt32LE();
    this.directory = JSON.parse(this.section(end - length, length).toString()) as Directory;
  }

  /** A group keeps what it has read, so the caller decides how many to hold. */
  group(at: number): RowGroup {
    return new RowGroup(this, this.directory.groups[at]!);
  }

  /** With `briefly`, the bytes are good only until the next such call. */
  section(offset: number, length: number, briefly = false): Buffer {
    if (length < CRC_BYTES) throw this.#damaged();
    const sealed = this.#read(offset, length, briefly);
    const bytes = sealed.subarray(0, -CRC_BYTES);
    if (crc32(bytes) !== sealed.readUInt32LE(bytes.length)) throw this.#damaged();
    return bytes;
  }

  close(): void {
    fs.closeSync(this.#fd);
  }

  #read(offset: number, length: number, briefly = false): Buffer {
    if (offset < 0) throw this.#damaged();
    if (briefly && scratch.length < length) scratch = Buffer.allocUnsafeSlow(length * 2);
    // A buffer that is not from the pool is aligned, so numbers can be read where they are.
    const bytes = briefly ? scratch.subarray(0, length) : Buffer.allocUnsafeSlow(length);
    if (fs.readSync(this.#fd, bytes, 0, length, offset) < length) throw this.#damaged();
    return bytes;
  }

  #damaged(): AlcoveError {
    return new AlcoveError('damaged', `${this.#path} is damaged`);
  }
}

/** Where a group's sections are read from. */
export interface SectionSource {
  directory: Pick<Directory, 'root' | 'folding'>;
  section(offset: number, length: number, briefly?: boolean): Buffer;
}

/** Some thousands of rows in walk order. Each part is read when it is first asked for. */
export class RowGroup {
  readonly head: GroupHead;
  readonly #file: SectionSource;
  readonly #columns = new Map<ColumnName, Column | undefined>();
  #names: Buffer | undefined;
  #shape: Shape | undefined;
  #paths: string[] | undefined;

  constructor(file: SectionSource, head: GroupHead) {
    this.#file = file;
    this.head = head;
  }

  /** The rows' names as a snapshot's block, which the search engine can match as it is. */
  get names(): Buffer {
    this.#names ??= this.#section('names') ?? Buffer.alloc(0);
    return this.#names;
  }

  get shape(): Shape {
    this.#shape ??= decodeShape(this.names);
    return this.#shape;
  }

  get paths(): string[] {
    this.#paths ??= blockPaths(decodeBlock(this.names), this.#file.directory.root);
    return this.#paths;
  }

  /** Undefined if no row has a value. */
  column(name: ColumnName): Column | undefined {
    if (!this.#columns.has(name)) {
      const ids = this.ids(name);
      this.#columns.set(name, ids && { ids, values: this.values(name) });
    }
    return this.#columns.get(name);
  }

  ids(name: ColumnName): Uint16Array | undefined {
    const bytes = this.#section(`${name}.ids`);
    return bytes && new Uint16Array(bytes.buffer, 0, this.head.rows);
  }

  values(name: ColumnName): Column['values'] {
    const bytes = this.#section(`${name}.values`);
    if (!bytes) return [];
    if (COLUMN_TYPES[name] === 'number') return new Float64Array(bytes.buffer, 0, bytes.length / 8);
    return bytes.toString().split('\0');
  }

  /** The values of a text field as `fold` gives them, in UTF-8 and with NUL between them. Use it before the next call. */
  folded(name: ColumnName): Buffer {
    const stored = this.#hasFolding() ? this.#section(`${name}.folded`, true) : undefined;
    return stored ?? Buffer.from(fold(Array.from(this.values(name)).join('\0')));
  }

  /** Where each value starts in `folded`. */
  foldedStarts(name: ColumnName, folded: Buffer): Uint32Array {
    return (this.#hasFolding() ? this.#offsets(`${name}.starts`) : undefined) ?? startsIn(folded);
  }

  /** Those of these rows that are current records, and their paths. */
  currentAmong(candidates: number[]): { rows: number[]; paths: PathBytes } {
    const block = this.#names ?? this.#section('names', true)!;
    const { kinds } = decodeShape(block);
    const rows = candidates.filter((row) => kinds[row] === CURRENT);
    const starts = this.#offsets('names.starts') ?? startsIn(blockNames(block));
    return { rows, paths: pathBytesAt(block, starts, rows, this.#file.directory.root) };
  }

  cell(name: ColumnName, row: number): Cell {
    const column = this.column(name);
    const id = column?.ids[row];
    return id ? column.values[id - 1] : undefined;
  }

  stamp(row: number): FileStamp {
    return {
      size: this.cell('size', row) as number | undefined,
      mtime: this.cell('mtime', row) as number | undefined,
      mtimeNs: this.cell('mtimeNs', row) as number | undefined,
    };
  }

  fields(row: number): Fields | undefined {
    return fieldsOf((name) => this.cell(name, row));
  }

  record(row: number, path = this.paths[row]!): FieldRecord {
    return recordOf(path, (name) => this.cell(name, row));
  }

  #hasFolding(): boolean {
    return this.#file.directory.folding === FOLDING;
  }

  #offsets(name: SectionName): Uint32Array | undefined {
    const bytes = this.#section(name);
    return bytes && new Uint32Array(bytes.buffer, 0, bytes.length / 4);
  }

  #section(name: SectionName, briefly = false): Buffer | undefined {
    const place = this.head.sections[name];
    return place && this.#file.section(place[0], place[1], briefly);
  }
}
