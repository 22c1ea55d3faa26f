/** The largest double has 1,024 bits, at seven bits a byte. */
const MAX_NUMBER_BYTES = 160;

/** Appends bytes and variable-length numbers to a buffer that grows. */
export class Packer {
  #bytes = Buffer.allocUnsafe(16_384);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** A whole number from 0 up, seven bits a byte, lowest first. */
  number(value: number): void {
    if (this.#length + MAX_NUMBER_BYTES > this.#bytes.length) this.#grow(MAX_NUMBER_BYTES);
    const bytes = this.#bytes;
    let at = this.#length;
    // A shift works on 32 bits only, so a larger number is divided first.
    while (value > 0x7fffffff) {
      bytes[at++] = value | 128;
      value = Math.floor(value / 128);
    }
    let rest = value | 0;
    while (rest > 127) {
      bytes[at++] = rest | 128;
      rest >>= 7;
    }
    bytes[at++] = rest;
    this.#length = at;
  }

  /** The bytes, after their count. */
  bytes(bytes: Buffer): void {
    this.number(bytes.length);
    if (this.#length + bytes.length > this.#bytes.length) this.#grow(bytes.length);
    this.#length += bytes.copy(this.#bytes, this.#length);
  }

  /** As `bytes`, for the bytes that some hex digits stand for. It makes no buffer of them first. */
  hex(digits: string): void {
    const count = digits.length >> 1;
    this.number(count);
    if (this.#length + count > this.#bytes.length) this.#grow(count);
    this.#bytes.write(digits, this.#length, count, 'hex');
    this.#length += count;
  }

  /** All that was appended; the packer is then empty. */
  take(): Buffer {
    const taken = Buffer.from(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
    return taken;
  }

  #grow(more: number): void {
    this.#bytes = Buffer.concat([this.#bytes], (this.#length + more) * 2);
  }
}

/** Reads what a `Packer` wrote. */
export class Unpacker {
  /** Where the next read starts. */
  at: number;
  readonly #bytes: Buffer;

  constructor(bytes: Buffer, start = 0) {
    this.#bytes = bytes;
    this.at = start;
  }

  number(): number {
    let byte = this.#bytes[this.at++]!;
    let value = byte & 127;
    for (let scale = 128; byte > 127; scale *= 128) {
      byte = this.#bytes[this.at++]!;
      value += (byte & 127) * scale;
    }
    return value;
  }

  bytes(): Buffer {
    const length = this.number();
    const start = this.at;
    this.at += length;
    return this.#bytes.subarray(start, this.at);
  }

  hex(): string {
    const length = this.number();
    const start = this.at;
    this.at += length;
    return this.#bytes.toString('hex', start, this.at);
  }
}
