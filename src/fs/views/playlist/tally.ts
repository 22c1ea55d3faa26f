import { counted, formatCount } from '../../../base/quantities.ts';
import type { Miss } from '../../originals/finder.ts';
import type { ViewReport } from '../view.ts';

const MAX_NAMED = 50;
const MAX_LENGTH = 300;

/** Counts and names what was not found. */
export class Tally {
  missed = 0;
  streams = 0;
  readonly #named: string[] = [];
  readonly #notes: string[] = [];

  miss(path: string, { why }: Miss, listedIn: string): void {
    this.missed++;
    if (this.missed > MAX_NAMED) return;
    this.#named.push(`${path.length > MAX_LENGTH ? `${path.slice(0, MAX_LENGTH)}…` : path}: ${why} (${listedIn})`);
  }

  /** Whether further notes would be dropped. */
  get isFull(): boolean {
    return this.#notes.length >= MAX_NAMED;
  }

  note(line: string): void {
    if (!this.isFull && !this.#notes.includes(line)) this.#notes.push(line);
  }

  /** For what must not be crowded out by the lesser notes of a hundred other lists. */
  noteFirst(line: string): void {
    this.#notes.unshift(line);
    this.#notes.splice(MAX_NAMED);
  }

  report(found: number, movedCount = 0): ViewReport {
    const streams = this.streams > 0 ? `, ${counted(this.streams, 'stream')} skipped` : '';
    const moved = movedCount > 0 ? `, ${formatCount(movedCount)} moved` : '';
    const more = this.missed > MAX_NAMED ? [`and ${formatCount(this.missed - MAX_NAMED)} more`] : [];
    return {
      detail: `${formatCount(found)} of ${formatCount(found + this.missed)} found${moved}${streams}`,
      warnings: [...this.#notes, ...this.#named, ...more],
    };
  }
}
