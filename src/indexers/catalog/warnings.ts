import { counted } from '../../base/quantities.ts';

const MAX_WARNINGS = 50;

/** A scan's warnings. They are stored in the head, which every search reads, so past the first few they are only counted. */
export class Warnings {
  readonly #lines: string[] = [];
  #count = 0;

  add(line: string): void {
    this.#count++;
    if (this.#count > MAX_WARNINGS) return;
    this.#lines.push(line.length > 600 ? `${line.slice(0, 200)}…${line.slice(-400)}` : line);
  }

  /** Counts warnings whose text is not known. */
  addUnlisted(count: number): void {
    this.#count += count;
  }

  get lines(): string[] {
    const omitted = this.#count - this.#lines.length;
    return omitted > 0 ? [...this.#lines, `and ${counted(omitted, 'more warning')}`] : [...this.#lines];
  }
}
