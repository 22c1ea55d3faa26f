import type { Entry } from '../../store/snapshot/entry.ts';

/** Steps through an earlier scan. Only the end of a batch needs an `await`, which would cost too much for every entry. */
export class EarlierEntries {
  readonly #batches: AsyncIterator<Entry[]> | undefined;
  #batch: Entry[] = [];
  #at = 0;
  #ended: boolean;

  constructor(batches: AsyncIterable<Entry[]> | undefined) {
    this.#batches = batches?.[Symbol.asyncIterator]();
    this.#ended = !batches;
  }

  /** Whether `refill` must be awaited before `next` can be trusted. */
  get needsRefill(): boolean {
    return this.#at === this.#batch.length && !this.#ended;
  }

  get next(): Entry | undefined {
    return this.#batch[this.#at];
  }

  advance(): void {
    this.#at++;
  }

  async refill(): Promise<void> {
    while (this.needsRefill) {
      const result = await this.#batches!.next();
      this.#batch = result.done ? [] : result.value;
      this.#at = 0;
      this.#ended = result.done === true;
    }
  }
}
