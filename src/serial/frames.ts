// Peek's framing: each field ends in 0x00 and each frame in 0x04. There is no escaping, length or checksum.
import { fromBytes, toBytes } from '../base/bytes.ts';

export const MAX_FRAME_BYTES = 64 * 1024;

const FRAME_END = 0x04;

/** The two delimiters can't be escaped, so a field that holds one loses it. */
export function encodeFrame(fields: string[]): Buffer {
  return toBytes(`${fields.map((field) => `${field.replace(/[\0\x04]/g, '')}\0`).join('')}\x04`);
}

/** Puts frames together from reads that may end anywhere. */
export class FrameReader {
  readonly #frame = Buffer.allocUnsafe(MAX_FRAME_BYTES);
  #length = 0;
  readonly #onOversize: () => void;

  /** `onOversize` is called once for each frame past the limit, which is dropped up to its end. */
  constructor(onOversize: () => void) {
    this.#onOversize = onOversize;
  }

  /** The frames that `bytes` completes, as fields. */
  read(bytes: Buffer): string[][] {
    const frames: string[][] = [];
    for (const byte of bytes) {
      if (this.#length === MAX_FRAME_BYTES) this.#onOversize();
      if (byte === FRAME_END) {
        if (this.#length < MAX_FRAME_BYTES)
          frames.push(fromBytes(this.#frame, 0, this.#length).split('\0').slice(0, -1));
        this.#length = 0;
      } else {
        if (this.#length < MAX_FRAME_BYTES) this.#frame[this.#length] = byte;
        this.#length++;
      }
    }
    return frames;
  }
}
