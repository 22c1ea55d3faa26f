import type { FileHandle } from 'node:fs/promises';

const CHUNK = 128 * 1024;

/** Bytes that are read once, from the front. */
export class ByteSource {
  /** How many bytes have been read or skipped. */
  position = 0;
  #buffered: Buffer = Buffer.alloc(0);
  readonly #next: (position: number) => Promise<Buffer | undefined>;
  readonly #length: number | undefined;

  /** `next` gives the following chunk, or undefined at the end. With a `length`, it can be asked for any position. */
  constructor(next: (position: number) => Promise<Buffer | undefined>, length?: number) {
    this.#next = next;
    this.#length = length;
  }

  /** The next `count` bytes, or fewer at the end. */
  async read(count: number): Promise<Buffer> {
    const bytes = this.#buffered.length >= count ? this.#buffered.subarray(0, count) : await this.peek(count);
    this.#drop(bytes.length);
    return bytes;
  }

  /** The same, but they will be read again. */
  async peek(count: number): Promise<Buffer> {
    while (this.#buffered.length < count) {
      const chunk = await this.#next(this.position + this.#buffered.length);
      if (!chunk) break;
      this.#buffered = this.#buffered.length > 0 ? Buffer.concat([this.#buffered, chunk]) : chunk;
    }
    return this.#buffered.subarray(0, count);
  }

  /** Whether there were that many bytes to skip. */
  async skip(count: number): Promise<boolean> {
    const end = this.position + count;
    if (this.#length !== undefined) {
      this.#drop(Math.min(end, this.#length) - this.position);
      return end <= this.#length;
    }
    for (;;) {
      this.#drop(Math.min(end - this.position, this.#buffered.length));
      if (this.position === end) return true;
      const chunk = await this.#next(this.position);
      if (!chunk) return false;
      this.#buffered = chunk;
    }
  }

  #drop(count: number): void {
    this.#buffered = this.#buffered.subarray(count);
    this.position += count;
  }
}

/** A file's own bytes. What is skipped is never read. */
export function fileSource(file: FileHandle, size: number, onRead: (position: number) => void): ByteSource {
  return new ByteSource(async (position) => {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK), 0, CHUNK, position);
    onRead(position + bytesRead);
    return bytesRead > 0 ? buffer.subarray(0, bytesRead) : undefined;
  }, size);
}

export function streamSource(chunks: AsyncIterator<Buffer>): ByteSource {
  return new ByteSource(async () => (await chunks.next()).value as Buffer | undefined);
}
