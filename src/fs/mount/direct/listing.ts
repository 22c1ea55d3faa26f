import type { Attributes, ListedName, View } from '../../views/view.ts';
import { IS_32_BIT, TYPE_BITS } from '../attributes.ts';

/** A type, and a name of 255 bytes. */
const LONGEST_RECORD = 256;

/** The attributes that come with a listing are kept for this many names. The view is asked again for the others. */
const MOST_DESCRIBED = 32_768;
/** An offset holds an index below this, and above it a hash of the name before that index. */
const INDEXES = 2 ** 28;
/** Older programs on a 32-bit machine fail on a long offset, so there it has no hash. */
const HASH_MASK = IS_32_BIT ? 0 : 0x1ffffff;
/** `.` and `..` come first. */
export const DOTS = 2;

/** A name of a listing, with what the view says of it. */
export interface Found {
  shown: string;
  name: string;
  attributes: Attributes | undefined;
}

/** A folder's names, as the mount shows them. They are packed, since a folder may hold a million. */
export class Listing {
  readonly view: View;
  #bytes = Buffer.allocUnsafe(4 * LONGEST_RECORD);
  /** Where each record starts, and where the next one will. */
  readonly #starts = [0];
  /** The first names, for as long as each came with its attributes. The dots have none. */
  readonly #described: (Found | undefined)[] = [undefined, undefined];

  constructor(view: View) {
    this.view = view;
    this.add('.', { name: '.', type: 'dir' });
    this.add('..', { name: '..', type: 'dir' });
  }

  get length(): number {
    return this.#starts.length - 1;
  }

  add(shown: string, { name, type, attributes }: ListedName): void {
    if (attributes && this.#described.length === this.length && this.length < MOST_DESCRIBED) {
      this.#described.push({ shown, name, attributes });
    }
    const at = this.#startOf(this.length);
    if (at + LONGEST_RECORD > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * this.#bytes.length);
    this.#bytes[at] = TYPE_BITS[type] >> 12;
    this.#starts.push(at + 1 + this.#bytes.write(shown, at + 1));
  }

  /** A part of the listing, if all of it came with attributes. */
  described(start: number, end: number): (Found | undefined)[] | undefined {
    return end <= this.#described.length ? this.#described.slice(start, end) : undefined;
  }

  /** What a reader quotes to go on after a name. */
  offsetAfter(index: number): number {
    return this.#hashAt(index) * INDEXES + index + 1;
  }

  /**
   * Where a reader goes on. A reload may have added or dropped names since it was given the offset, so the name that it
   * had reached is looked for, nearest first. If that name has gone, only its place is known.
   */
  indexAt(offset: number): number {
    const hash = Math.floor(offset / INDEXES);
    if (hash === 0) return offset;
    const reached = Math.min(offset % INDEXES, this.length) - 1;
    const isAt = (index: number): boolean => index >= 0 && index < this.length && this.#hashAt(index) === hash;
    for (let distance = 0; distance < this.length; distance++) {
      if (isAt(reached + distance)) return reached + distance + 1;
      if (isAt(reached - distance)) return reached - distance + 1;
    }
    return reached + 1;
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

  #hashAt(index: number): number {
    const end = this.#startOf(index + 1);
    let hash = 0x811c9dc5;
    for (let at = this.#startOf(index) + 1; at < end; at++) hash = Math.imul(hash ^ (this.#bytes[at] ?? 0), 0x01000193);
    return (hash ^ (hash >>> 25)) & HASH_MASK;
  }

  #startOf(index: number): number {
    return this.#starts[index] ?? 0;
  }
}
