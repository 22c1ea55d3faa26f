const STRIDE = 16;

/** Skips names with a regex, which is machine code from the start. A search often ends before V8 has compiled a loop. */
const NAMES_OF_A_STRIDE = new RegExp(`(?:[^\\0]*\\0){${STRIDE}}`, 'y');

/** A place among the names of a block. */
export interface Cursor {
  /** The position of the current name in the block. */
  readonly position: number;
  /** Where the current name ends. The first is the root's, which is empty. */
  readonly end: number;
  readonly name: string;
  moveTo(position: number): this;
  /** Goes to the first name that ends at `offset` or after it. */
  reach(offset: number): this;
}

/** Moves forward through a block's names, which have NUL between them, and makes no string of those that it passes. */
export class NameCursor implements Cursor {
  position = 0;
  end = 0;
  readonly #text: string;
  #start = 0;

  constructor(text: string) {
    this.#text = text;
  }

  get name(): string {
    return this.#text.slice(this.#start, this.end);
  }

  moveTo(position: number): this {
    while (position - this.position > STRIDE) this.#leapTo(this.#afterStride());
    while (this.position < position) this.#step();
    return this;
  }

  reach(offset: number): this {
    // A stride that overshoots is wasted, so none is tried for an offset that is near.
    while (offset - this.end > STRIDE * 8) {
      const start = this.#afterStride();
      if (start === 0 || start > offset) break;
      this.#leapTo(start);
    }
    while (this.end < offset) this.#step();
    return this;
  }

  /** Where the name that is a stride ahead starts, or 0 if there is none. */
  #afterStride(): number {
    NAMES_OF_A_STRIDE.lastIndex = this.#start;
    NAMES_OF_A_STRIDE.test(this.#text);
    return NAMES_OF_A_STRIDE.lastIndex;
  }

  #leapTo(start: number): void {
    this.position += STRIDE;
    this.#settle(start);
  }

  #step(): void {
    this.position++;
    this.#settle(this.end + 1);
  }

  #settle(start: number): void {
    const end = this.#text.indexOf('\0', start);
    this.#start = start;
    this.end = end < 0 ? this.#text.length : end;
  }
}
