// Sorts matches in bounded memory. With a limit only the best so far are kept, and a long result goes through a file.
import type { StoredIndex } from '../../store/indexes.ts';
import { LineSorter, sortable } from '../line-sorter.ts';
import { type FoundEntry, type Matches, matchesOf } from '../query.ts';
import { compareSortValues, type SortKey, sortableText, type SortValues, sortValuesOf } from './sort-keys.ts';

const BATCH = 1024;

interface Placed {
  index: StoredIndex;
  entry: FoundEntry;
}

type Ranked = Placed & { values: SortValues };

export interface SortOptions {
  keys: readonly SortKey[];
  /** More may come, but only this many are sure to be the first. */
  limit: number;
  /** The folder for the file. */
  scratch: string;
  /** How many matches may be in memory. */
  mostHeld?: number;
}

/** Matches that are equal keep the order in which they were found. */
export async function* sorted(found: AsyncIterable<Matches>, options: SortOptions): AsyncGenerator<Matches> {
  const { keys, limit, mostHeld = 50_000 } = options;
  const compare = (a: Ranked, b: Ranked): number => compareSortValues(a.values, b.values, keys);
  const keepsBest = limit * 2 <= mostHeld;
  const full = keepsBest ? Math.min(mostHeld, limit * 2 + BATCH) : mostHeld;
  let held: Ranked[] = [];
  let worstKept: Ranked | undefined;
  let spill: Spill | undefined;
  try {
    for await (const { index, entries } of found) {
      for (const entry of entries) {
        const ranked = { index, entry, values: sortValuesOf(entry, keys) };
        if (worstKept && compare(ranked, worstKept) >= 0) continue;
        held.push(ranked);
        if (held.length < (spill ? BATCH : full)) continue;
        if (keepsBest) {
          held = held.sort(compare).slice(0, limit);
          worstKept = held.at(-1);
        } else {
          spill ??= new Spill(options);
          spill.add(held.splice(0));
        }
      }
    }
    spill?.add(held);
    yield* batchesOf(spill?.sorted() ?? held.sort(compare).slice(0, limit));
  } finally {
    spill?.close();
  }
}

/** Each match is a line: what it sorts by, its serial number, a tab, and itself as JSON. */
class Spill {
  readonly #keys: readonly SortKey[];
  readonly #sorter: LineSorter;
  readonly #indexes = new Map<StoredIndex, number>();
  #serial = 0;

  constructor({ keys, scratch, mostHeld }: SortOptions) {
    this.#keys = keys;
    this.#sorter = new LineSorter(scratch, mostHeld);
  }

  add(matches: Ranked[]): void {
    for (const { index, entry, values } of matches) {
      const number = this.#indexes.get(index) ?? this.#indexes.size;
      this.#indexes.set(index, number);
      const order = sortableText(values, this.#keys) + sortable(this.#serial++);
      this.#sorter.add(`${order}\t${JSON.stringify([number, entry])}`);
    }
  }

  *sorted(): Generator<Placed> {
    const indexes = [...this.#indexes.keys()];
    for (const line of this.#sorter.sorted()) {
      const [number, entry] = JSON.parse(line.slice(line.indexOf('\t') + 1)) as [number, FoundEntry];
      yield { index: indexes[number]!, entry };
    }
  }

  close(): void {
    this.#sorter.close();
  }
}

async function* batchesOf(matches: Iterable<Placed>): AsyncGenerator<Matches> {
  let batch: { index: StoredIndex; entries: FoundEntry[] } | undefined;
  let count = 0;
  for (const { index, entry } of matches) {
    if (batch?.index !== index || batch.entries.length === BATCH) {
      if (batch) yield matchesOf(batch.index, batch.entries);
      batch = { index, entries: [] };
    }
    batch.entries.push(entry);
    // Nothing here waits, and a server or a mount has others to answer.
    if (++count % BATCH === 0) await new Promise(setImmediate);
  }
  if (batch) yield matchesOf(batch.index, batch.entries);
}
