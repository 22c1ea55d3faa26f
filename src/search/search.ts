import { AlcoveError, codeOf, type Problem, problemOf } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { labelOf, selectMany, selects } from '../base/resource-ref.ts';
import { listIndexes, type StoredIndex } from '../store/indexes.ts';
import { matchesFrom, type Hits } from './hits.ts';
import type { KeptBlocks } from './kept-blocks.ts';
import { Matcher } from './matcher.ts';
import { type Lease, OpenSnapshots } from './open-snapshots.ts';
import { groupsOf, type Matches, type Query } from './query.ts';
import { withTimeLimit } from './time-limit.ts';

const BLOCKS_A_READ = 32;
const READS_AHEAD = 2;
const INDEXES_AHEAD = 8;
const READ_TIME_LIMIT_MS = 5000;

/** An index that is ready to be searched: the blocks to read, and the first of them. */
interface Opened extends Lease {
  ids: number[];
  reads: Promise<Buffer[]>[];
  /** Reads a batch, from a place in `ids`. */
  readFrom(this: void, first: number): Promise<Buffer[]>;
}

type BlockSource = Pick<KeptBlocks, 'read'>;

/** Searches databases and catalogs. It keeps their snapshots open, and each search sees the scans that are current. */
export class Searcher {
  readonly #paths: Paths;
  readonly #snapshots: OpenSnapshots;
  readonly #source: BlockSource;

  constructor(paths: Paths, source: BlockSource = { read: (file, ids) => file.blocks(ids) }) {
    this.#paths = paths;
    this.#source = source;
    this.#snapshots = new OpenSnapshots(paths);
  }

  /** The indexes that a query covers: databases, then catalogs, each by name. */
  indexes(query: Pick<Query, 'in' | 'lenient' | 'onProblem'>): StoredIndex[] {
    const all = listIndexes(this.#paths, query.onProblem ?? fail);
    void this.#snapshots.keepOnly(all);
    const selectors = query.in ?? [];
    if (!query.lenient || selectors.length === 0) return selectMany(all, selectors, 'database or catalog');
    return all.filter((index) => selectors.some((selector) => selects(selector, index)));
  }

  async *search(query: Query, indexes = this.indexes(query)): AsyncGenerator<Matches> {
    const matcher = await Matcher.of(groupsOf(query, this.#paths));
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
          for await (const found of hitsIn(opened, matcher, clock)) {
            const matches = await matchesFrom(opened, found, wanted, query.details === true);
            yield matches;
            if ((wanted -= matches.count) === 0) break;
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
      const readFrom = (first: number): Promise<Buffer[]> =>
        awaitedLater(this.#source.read(lease.file, ids.slice(first, first + BLOCKS_A_READ)));
      return { ...lease, ids, reads: [readFrom(0)], readFrom };
    } catch (error) {
      lease.release();
      throw error;
    }
  }
}

async function* hitsIn(
  { file, ids, reads, readFrom }: Opened,
  matcher: Matcher,
  clock: { left?: number },
): AsyncGenerator<Hits[]> {
  for (let first = 0; first < ids.length; first += BLOCKS_A_READ) {
    while (reads.length <= READS_AHEAD) reads.push(readFrom(first + reads.length * BLOCKS_A_READ));
    const blocks = await reads.shift()!;
    const match = (): Hits[] =>
      blocks.flatMap((bytes, at) => matcher.match(ids[first + at]!, bytes, file.head.root) ?? []);
    const start = Date.now();
    const found = matcher.mayRunAway ? withTimeLimit(clock.left ?? READ_TIME_LIMIT_MS, match) : match();
    if (clock.left !== undefined) clock.left -= Math.max(0, Date.now() - start);
    if (found.length > 0) yield found;
  }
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
