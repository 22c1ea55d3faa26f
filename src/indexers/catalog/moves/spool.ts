import fs from 'node:fs';
import { temporaryFor } from '../../../base/atomic-write.ts';
import { Packer, Unpacker } from '../../../store/snapshot/packing.ts';

const WRITE_BYTES = 65_536;
/** Moved files mostly keep their order, so one read serves many records. It is small, for when they do not. */
const READ_BYTES = 8192;

/** A list of records in a temporary file, so that a scan's memory does not grow with them. All are written before any is read. */
export class Spool {
  /** Append a record to it, and then call `endRecord`. */
  readonly output = new Packer();
  readonly #beside: string;
  #fd: number | undefined;
  #written = 0;
  #window: Buffer = Buffer.alloc(0);
  #windowStart = 0;

  /** The file is made in the folder of `beside`, if the records outgrow a small buffer. */
  constructor(beside: string) {
    this.#beside = beside;
  }

  /** Where the next record will start. */
  get length(): number {
    return this.#written + this.output.length;
  }

  endRecord(): void {
    if (this.output.length >= WRITE_BYTES) this.#flush();
  }

  /** The records between two offsets. */
  read(start: number, end: number): Unpacker {
    if (this.output.length > 0) this.#finishWriting();
    const isInWindow = start >= this.#windowStart && end <= this.#windowStart + this.#window.length;
    if (!isInWindow) {
      const bytes = Buffer.allocUnsafe(Math.max(READ_BYTES, end - start));
      this.#window = bytes.subarray(0, fs.readSync(this.#fd!, bytes, 0, bytes.length, start));
      this.#windowStart = start;
    }
    return new Unpacker(this.#window, start - this.#windowStart);
  }

  close(): void {
    if (this.#fd !== undefined) fs.closeSync(this.#fd);
    this.#fd = undefined;
  }

  #finishWriting(): void {
    if (this.#fd !== undefined) return this.#flush();
    this.#window = this.output.take();
    this.#written = this.#window.length;
  }

  #flush(): void {
    if (this.#fd === undefined) {
      const file = temporaryFor(this.#beside);
      this.#fd = fs.openSync(file, 'wx+', 0o600);
      // Without a name, it goes when the process does, however that ends.
      fs.rmSync(file);
    }
    const bytes = this.output.take();
    fs.writeFileSync(this.#fd, bytes);
    this.#written += bytes.length;
  }
}

const ROWS_IN_CHUNK = 2048;

/** Rows of numbers in a spool. They are read in the order in which they were added, any number of times. */
export class NumberRows {
  count = 0;
  readonly #spool: Spool;
  readonly #width: number;
  readonly #chunk: Float64Array;
  /** The offset of each full chunk, and then that of the end. */
  readonly #offsets = [0];

  constructor(beside: string, width: number) {
    this.#spool = new Spool(beside);
    this.#width = width;
    this.#chunk = new Float64Array(ROWS_IN_CHUNK * width);
  }

  add(row: number[]): void {
    const start = (this.count % ROWS_IN_CHUNK) * this.#width;
    for (let column = 0; column < this.#width; column++) this.#chunk[start + column] = row[column]!;
    this.count++;
    if (this.count % ROWS_IN_CHUNK !== 0) return;
    this.#spool.output.bytes(Buffer.from(this.#chunk.buffer));
    this.#spool.endRecord();
    this.#offsets.push(this.#spool.length);
  }

  /** Calls `visit` with each row's place in the list, and an array in which the row starts at `at`. */
  forEach(visit: (index: number, numbers: Float64Array, at: number) => void): void {
    const stored = new Float64Array(this.#chunk.length);
    for (let chunk = 0; chunk < this.#offsets.length; chunk++) {
      const end = this.#offsets[chunk + 1];
      if (end !== undefined) this.#spool.read(this.#offsets[chunk]!, end).bytes().copy(Buffer.from(stored.buffer));
      const numbers = end === undefined ? this.#chunk : stored;
      const first = chunk * ROWS_IN_CHUNK;
      const rows = Math.min(ROWS_IN_CHUNK, this.count - first);
      for (let row = 0; row < rows; row++) visit(first + row, numbers, row * this.#width);
    }
  }

  close(): void {
    this.#spool.close();
  }
}
