import { crc32 } from 'node:zlib';
import { fromBytes, toBytes } from '../../base/bytes.ts';

const PAGE_NAMES = 1024;

interface Page {
  bytes: Buffer;
  /** Where each name starts, and where the last one ends. */
  starts: Uint32Array;
}

/** Numbers paths as they come. They are kept as bytes outside the heap, where they take less room than in a Map. */
export class NameList {
  size = 0;
  readonly #pages: Page[] = [];
  /** A hash table with open addressing, at most half full. A slot holds a path's number plus one. */
  #slots = new Uint32Array(64);

  numberOf(path: string): number | undefined {
    const stored = this.#slots[this.#slotOf(toBytes(path))]!;
    return stored === 0 ? undefined : stored - 1;
  }

  /** The path's number, which is the next one if it is new. */
  add(path: string): number {
    const key = toBytes(path);
    const slot = this.#slotOf(key);
    if (this.#slots[slot] !== 0) return this.#slots[slot]! - 1;
    this.#append(key);
    this.size++;
    this.#slots[slot] = this.size;
    if (this.size * 2 > this.#slots.length) this.#growSlots();
    return this.size - 1;
  }

  path(number: number): string {
    return fromBytes(this.#key(number));
  }

  inWalkOrder(): Uint32Array {
    return new Uint32Array(this.size).map((_, number) => number).sort((a, b) => this.#compare(a, b));
  }

  #growSlots(): void {
    this.#slots = new Uint32Array(this.#slots.length * 2);
    for (let number = 0; number < this.size; number++) this.#slots[this.#slotOf(this.#key(number))] = number + 1;
  }

  #append(key: Buffer): void {
    const at = this.size % PAGE_NAMES;
    if (at === 0) {
      // The full page is copied into a buffer of its exact size, and the new page reuses the larger buffer.
      const full = this.#pages.at(-1);
      this.#pages.push({ bytes: full?.bytes ?? Buffer.alloc(1024), starts: new Uint32Array(PAGE_NAMES + 1) });
      if (full) full.bytes = Buffer.from(full.bytes.subarray(0, full.starts[PAGE_NAMES]));
    }
    const page = this.#pages.at(-1)!;
    const end = page.starts[at]! + key.length;
    page.starts[at + 1] = end;
    if (end > page.bytes.length) page.bytes = Buffer.concat([page.bytes], end * 2);
    page.bytes.set(key, page.starts[at]);
  }

  #key(number: number): Buffer {
    const { bytes, starts } = this.#pages[Math.floor(number / PAGE_NAMES)]!;
    return bytes.subarray(starts[number % PAGE_NAMES], starts[(number % PAGE_NAMES) + 1]);
  }

  #slotOf(key: Buffer): number {
    const last = this.#slots.length - 1;
    let slot = crc32(key) & last;
    while (this.#slots[slot] !== 0 && !this.#key(this.#slots[slot]! - 1).equals(key)) slot = (slot + 1) & last;
    return slot;
  }

  /** Compares in place, since making a Buffer for each name would cost more than the comparison. */
  #compare(a: number, b: number): number {
    const left = this.#pages[Math.floor(a / PAGE_NAMES)]!;
    const right = this.#pages[Math.floor(b / PAGE_NAMES)]!;
    const leftEnd = left.starts[(a % PAGE_NAMES) + 1]!;
    const rightEnd = right.starts[(b % PAGE_NAMES) + 1]!;
    let x = left.starts[a % PAGE_NAMES]!;
    let y = right.starts[b % PAGE_NAMES]!;
    for (; x < leftEnd && y < rightEnd; x++, y++) {
      if (left.bytes[x] !== right.bytes[y]) return rankOf(left.bytes[x]!) - rankOf(right.bytes[y]!);
    }
    return leftEnd - x - (rightEnd - y);
  }
}

/** In walk order a slash comes before every other byte. */
const rankOf = (byte: number): number => (byte === 0x2f ? 0 : byte);
