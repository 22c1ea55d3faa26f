import { AlcoveError, codeOf, type Problem, problemOf } from '../base/error.ts';
import type { Places } from '../base/places.ts';
import { labelOf, selectMany, selects } from '../base/resource-ref.ts';
import { listIndexes, type StoredIndex } from '../store/indexes.ts';
import { decodeBlock, decodeShape, entryOf } from '../store/snapshot/block.ts';
import type { Entry } from '../store/snapshot/entry.ts';
import { type BlockMatches, Matcher } from './matcher.ts';
import { type Lease, OpenSnapshots } from './open-snapshots.ts';
import { groupsOf, type Matches, type Query } from './query.ts';
import { withTimeLimit } from './time-limit.ts';

const BLOCKS_A_READ = 32;
const INDEXES_AHEAD = 8;
const READ_TIME_LIMIT_MS = 5000;

/** An index that is ready to be searched: the blocks to read, and the first of them. */
interface Opened extends Lease {
  ids: number[];
  rows: Buffer[];
}

type Found = BlockMatches & { id: number; bytes: Buffer };

/** Searches databases and catalogs. It keeps their snapshots open, and each search sees the scans that are current. */
export class Searcher {
  readonly #places: Places;
  readonly #snapshots: OpenSnapshots;

  constructor(places: Places) {
    this.#places = places;
    this.#snapshots = new OpenSnapshots(places);
  }

  /** The indexes that a query covers: databases, then catalogs, each by name. */
  indexes(query: Pick<Query, 'in' | 'lenient' | 'onProblem'>): StoredIndex[] {
    const all = listIndexes(this.#places, query.onProblem ?? fail);
    void this.#snapshots.keepOnly(all);
    const selectors = query.in ?? [];
    if (!query.lenient || selectors.length === 0) return selectMany(all, selectors, 'database or catalog');
    return all.filter((index) => selectors.some((selector) => selects(selector, index)));
  }

  async *search(query: Query, indexes = this.indexes(query)): AsyncGenerator<Matches> {
    const matcher = await Matcher.of(groupsOf(query, this.#places));
    const clock = { left: query.timeoutMs };
    let wanted = query.limit ?? Infinity;
    // SQLite works on other threads, so the next few indexes are opened while this one is matched.
    const ahead: Promise<Opened | undefined>[] = [];
    try {
      for (let at = 0; at < indexes.length && wanted > 0; at++) {
        for (const index of indexes.slice(at + ahead.length, at + INDEXES_AHEAD))
          ahead.push(awaitedLater(this.#open(index, matcher)));
        let opened: Opened | undefined;
        try {
          if (!(opened = await ahead.shift())) continue;
          for await (const found of matchesIn(opened, matcher, clock)) {
            const matches = await gather(opened, found, wanted, query.details === true);
            yield matches;
            if ((wanted -= matches.paths.length) === 0) break;
          }
        } catch (error) {
          if (codeOf(error) === 'timeout') throw error;
          (query.onProblem ?? fail)(unreadable(indexes[at]!, error));
        } finally {
          opened?.release();
        }
      }
    } finally {
      for (const result of await Promise.allSettled(ahead)) if (result.status === 'fulfilled') result.value?.release();
    }
  }

  close(): Promise<void> {
    return this.#snapshots.keepOnly([]);
  }

  async #open(index: StoredIndex, matcher: Matcher): Promise<Opened | undefined> {
    const lease = await this.#snapshots.lease(index);
    if (!lease) return undefined;
    try {
      const ids = await lease.file.candidates(matcher.need);
      return { ...lease, ids, rows: await lease.file.rows('names', ids.slice(0, BLOCKS_A_READ)) };
    } catch (error) {
      lease.release();
      throw error;
    }
  }
}

async function* matchesIn(
  { file, ids, rows }: Opened,
  matcher: Matcher,
  clock: { left?: number },
): AsyncGenerator<Found[]> {
  for (let first = 0; first < ids.length; first += BLOCKS_A_READ) {
    const next = awaitedLater(file.rows('names', ids.slice(first + BLOCKS_A_READ, first + 2 * BLOCKS_A_READ)));
    const blocks = rows.map((row) => file.inflate(row));
    const match = (): Found[] =>
      blocks.flatMap((bytes, at) => {
        const matches = matcher.match(bytes, file.head.root);
        return matches ? [{ ...matches, id: ids[first + at]!, bytes }] : [];
      });
    const start = Date.now();
    const found = matcher.mayRunAway ? withTimeLimit(clock.left ?? READ_TIME_LIMIT_MS, match) : match();
    if (clock.left !== undefined) clock.left -= Math.max(0, Date.now() - start);
    if (found.length > 0) yield found;
    rows = await next;
  }
}

async function gather({ index, file }: Opened, found: Found[], most: number, details: boolean): Promise<Matches> {
  const paths = ([] as string[]).concat(...found.map((block) => block.paths));
  if (paths.length > most) paths.length = most;
  const rows =
    details && file.head.details === 'metadata'
      ? await file.rows(
          'details',
          found.map(({ id }) => id),
        )
      : undefined;
  const entriesOf = (block: Found, at: number): Entry[] => {
    const all = rows && file.entriesOf(decodeBlock(block.bytes), rows[at]);
    const { kinds } = decodeShape(block.bytes);
    return block.positions.map((position, nth) => all?.[position] ?? entryOf(block.paths[nth]!, kinds[position]!));
  };
  // Details are read now, so that damage to them is reported like any other.
  let entries = rows && found.flatMap(entriesOf).slice(0, paths.length);
  return {
    index,
    paths,
    get entries() {
      return (entries ??= found.flatMap(entriesOf).slice(0, paths.length));
    },
  };
}

function unreadable(index: StoredIndex, error: unknown): Problem {
  const problem = problemOf(error);
  const name = labelOf(index);
  const mend = index.kind === 'Database' ? `\`alcove update ${name}\` rebuilds it.` : `See \`alcove status ${name}\`.`;
  return { ...problem, message: `${name}: ${problem.message}`, remedy: problem.remedy ?? mend };
}

/** Keeps a failure from counting as unhandled before its turn comes. */
function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}

function fail(problem: Problem): never {
  throw AlcoveError.from(problem);
}
