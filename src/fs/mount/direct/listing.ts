import type { EntryType } from '../../../store/snapshot/entry.ts';
import { TYPE_BITS } from '../attributes.ts';

/** A type, and a name of 255 bytes. */
const LONGEST_RECORD = 256;

/** A folder's names, as the mount shows them. They are packed, since a folder may hold a million. */
export class Listing {
  #bytes = Buffer.allocUnsafe(4 * LONGEST_RECORD);
  /** Where each record starts, and where the next one will. */
  readonly #starts = [0];

  get length(): number {
    return this.#starts.length - 1;
  }

  add(shown: string, type: EntryType): void {
    const at = this.#startOf(this.length);
    if (at + LONGEST_RECORD > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * this.#bytes.length);
    this.#bytes[at] = TYPE_BITS[type] >> 12;
    this.#starts.push(at + 1 + this.#bytes.write(shown, at + 1));
  }

  /** As `d_type` has it. */
  typeAt(index: number): number {
    return this.#bytes[this.#startOf(index)] ?? 0;
  }

  nameAt(index: number): string {
    return this.#bytes.toString('utf8', this.#startOf(index) + 1, this.#startOf(index + 1));
  }

  nameBytesAt(index: number): number {
    return this.#startOf(index + 1) - this.#startOf(index) - 1;
  }

  /** For a few bytes, this loop is quicker than `copy`. */
  copyName(index: number, target: Buffer, at: number): void {
    const bytes = this.#bytes;
    const end = this.#startOf(index + 1);
    for (let from = this.#startOf(index) + 1, to = at; from < end; from++, to++) target[to] = bytes[from] ?? 0;
  }

  #startOf(index: number): number {
    return this.#starts[index] ?? 0;
  }
}
