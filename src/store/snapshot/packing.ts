/** The largest double has 1,024 bits, at seven bits a byte. */
const MAX_NUMBER_BYTES = 160;

/** Appends bytes and variable-length numbers to a buffer that grows. */
export class Packer {
  #bytes = Buffer.allocUnsafe(16_384);
  #length = 0;

  /** A whole number from 0 up, seven bits a byte, lowest first. */
  number(value: number): void {
    if (this.#length + MAX_NUMBER_BYTES > this.#bytes.length) this.#grow(MAX_NUMBER_BYTES);
    // Bit operations work on 32 bits only, so a larger number is divided first.
    while (value > 0x7fffffff) {
      this.#bytes[this.#length++] = (value % 128) | 128;
      value = Math.floor(value / 128);
    }
    while (value > 127) {
      this.#bytes[this.#length++] = value | 128;
      value >>>= 7;
    }
    this.#bytes[this.#length++] = value;
  }

  /** The bytes, after their count. */
  bytes(bytes: Buffer): void {
    this.number(bytes.length);
    if (this.#length + bytes.length > this.#bytes.length) this.#grow(bytes.length);
    this.#length += bytes.copy(this.#bytes, this.#length);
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
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  number(): number {
    let byte = this.#bytes[this.#at++]!;
    let value = byte & 127;
    for (let scale = 128; byte > 127; scale *= 128) {
      byte = this.#bytes[this.#at++]!;
      value += (byte & 127) * scale;
    }
    return value;
  }

  bytes(): Buffer {
    const length = this.number();
    const start = this.#at;
    this.#at += length;
    return this.#bytes.subarray(start, this.#at);
  }
}
