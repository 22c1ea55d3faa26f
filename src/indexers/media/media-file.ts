import fs from 'node:fs';
import { AlcoveError } from '../../base/error.ts';
import { formatSize } from '../../base/quantities.ts';
import { openToHash } from '../hash/hash-file.ts';
import { withShortPath } from '../walk/short-path.ts';

/** No more than this is read of one file, whatever its headers claim. Tags with large covers stay well below it. */
export const MAX_READ_BYTES = 32 * 1024 * 1024;

/** Parsers ask for a few bytes at a time, so a read fetches at least this much. */
const WINDOW = 16 * 1024;

/** Is told when a system call starts and ends, so that a slow disk is not taken for a parser that is stuck. */
export type OnDisk = (isWaiting: boolean) => void;

/** An open file that parsers read in pieces, within a budget. It blocks, so it belongs in a thread or a job. */
export class MediaFile {
  readonly fd: number;
  readonly stats: fs.BigIntStats;
  readonly size: number;
  /** An error of the disk. Parsers swallow errors, and this one must not pass for a file without tags. */
  diskError: Error | undefined;
  readonly #onDisk: OnDisk | undefined;
  #window: Buffer = Buffer.alloc(0);
  #windowStart = 0;
  #bytesRead = 0;

  constructor(path: string, onDisk?: OnDisk) {
    this.#onDisk = onDisk;
    this.fd = this.#onTheDisk(() => withShortPath(path, openToHash));
    try {
      this.stats = this.#onTheDisk(() => fs.fstatSync(this.fd, { bigint: true }));
      if (!this.stats.isFile()) throw new AlcoveError('bad-input', 'it is no longer a regular file');
    } catch (error) {
      this.close();
      throw error;
    }
    this.size = Number(this.stats.size);
  }

  get bytesRead(): number {
    return this.#bytesRead;
  }

  /** The bytes at a position: fewer at the end of the file. They are shared with later reads, so don't change them. */
  read(position: number, length: number): Buffer {
    const end = Math.min(position + length, this.size);
    if (end <= position) return Buffer.alloc(0);
    if (position < this.#windowStart || end > this.#windowStart + this.#window.length) {
      const wanted = Math.min(Math.max(end - position, WINDOW), this.size - position);
      this.#spend(wanted);
      const bytes = Buffer.allocUnsafeSlow(wanted);
      const count = this.#onTheDisk(() => fs.readSync(this.fd, bytes, 0, wanted, position));
      this.#window = bytes.subarray(0, count);
      this.#windowStart = position;
    }
    return this.#window.subarray(position - this.#windowStart, end - this.#windowStart);
  }

  tail(length: number): Buffer {
    return this.read(Math.max(0, this.size - length), length);
  }

  close(): void {
    fs.closeSync(this.fd);
  }

  #spend(count: number): void {
    if (this.#bytesRead + count > MAX_READ_BYTES)
      throw new AlcoveError('bad-input', `its tags were not found in ${formatSize(MAX_READ_BYTES)} of reading`);
    this.#bytesRead += count;
  }

  #onTheDisk<T>(call: () => T): T {
    this.#onDisk?.(true);
    try {
      return call();
    } catch (error) {
      this.diskError = error as Error;
      throw error;
    } finally {
      this.#onDisk?.(false);
    }
  }
}
