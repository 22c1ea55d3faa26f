import { counted } from '../../base/quantities.ts';

const MOST = 50;

/** A scan's warnings. They are kept in the head, which every search reads, so past the first few they are only counted. */
export class Warnings {
  readonly #lines: string[] = [];
  #count = 0;

  add(line: string): void {
    if (this.#count++ < MOST) this.#lines.push(line.length > 600 ? `${line.slice(0, 200)}…${line.slice(-400)}` : line);
  }

  get lines(): string[] {
    return this.#count > MOST
      ? [...this.#lines, `and ${counted(this.#count - MOST, 'more warning')}`]
      : [...this.#lines];
  }
}
