import { AlcoveError, codeOf, type Problem, problemOf } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { labelOf, selectMany, selects } from '../base/resource-ref.ts';
import { type ChangedBlocks, changesTo } from '../store/changes/changed-blocks.ts';
import { listIndexes, readIndex, snapshotFile, type StoredIndex } from '../store/indexes.ts';
import { FOLDING } from '../store/snapshot/fold.ts';
import { SnapshotFile } from '../store/snapshot/snapshot-file.ts';
import type { Need } from '../store/snapshot/trigrams.ts';
import { type Hits, matchesFrom } from './hits.ts';
import type { KeptBlocks } from './kept-blocks.ts';
import type { MatchThreads } from './match-threads.ts';
import { type Batch, BATCH_TIME_LIMIT_MS, type BatchMatcher, localMatcher, withinTime } from './matcher.ts';
import { needFor, type PathNeed } from './needs.ts';
import { groupsOf, type Matches, type Query } from './query.ts';
import { SnapshotPool } from './snapshot-pool.ts';

const BLOCKS_PER_BATCH = 32;
/** A search with a limit often ends early, so it starts with this many, and doubles that for each batch. */
const FIRST_BLOCKS_WITH_LIMIT = 4;
const BATCHES_AHEAD = 2;
const INDEXES_AHEAD = 8;
const MOST_OPEN_SNAPSHOTS = 300;
/** Errors that end the whole search. After any other, it goes on with the next index. */
const NOT_FAULTS_OF_AN_INDEX = ['timeout', 'crashed'];

/** What a process adds that has other requests to answer while it searches. */
export interface SearcherOptions {
  blocks?: Pick<KeptBlocks, 'read'> & Partial<Pick<KeptBlocks, 'readTrigrams' | 'narrow'>>;
  /** Where users' regexes run. The searcher ends the threads when it is closed. Default: in the calling thread. */
  threads?: MatchThreads;
}

interface LeasedIndex {
  /** The head that the file belongs to, which may be newer than the one that was asked for. */
  index: StoredIndex;
  file: SnapshotFile;
  /** What has changed in a live database since its scan. */
  changes: ChangedBlocks | undefined;
  release: () => void;
}

/** An index that is ready to be searched. Its first batch is already being read. */
interface OpenIndex extends LeasedIndex {
  /** Undefined after the last. */
  nextBatch: () => Promise<Batch> | undefined;
}

/** Searches databases and catalogs. It keeps their snapshots open, and each search sees the scans that are current. */
export class Searcher {
  readonly #paths: Paths;
  readonly #options: SearcherOptions;
  readonly #snapshots = new SnapshotPool({
    open: (file) => SnapshotFile.open(file),
    mostOpen: MOST_OPEN_SNAPSHOTS,
    evict: 'newest',
  });

  constructor(paths: Paths, options: SearcherOptions = {}) {
    this.#paths = paths;
    this.#options = options;
  }

  /** The indexes that a query covers: databases, then catalogs, each by name. */
  indexes(query: Pick<Query, 'in' | 'lenient' | 'onProblem'>): StoredIndex[] {
    const all = listIndexes(this.#paths, query.onProblem ?? fail);
    if (this.#snapshots.size > 0) void this.#snapshots.keepOnly(currentFiles(all));
    const selectors = query.in ?? [];
    if (!query.lenient || selectors.length === 0) return selectMany(all, selectors, 'database or catalog');
    return all.filter((index) => selectors.some((selector) => selects(selector, index)));
  }

  /** What matches a query's patterns. The caller releases it. */
  matcherFor(query: Query): Promise<BatchMatcher> {
    const groups = groupsOf(query, this.#paths);
    return this.#options.threads?.matcher(groups, query.timeoutMs ?? BATCH_TIME_LIMIT_MS) ?? localMatcher(groups);
  }

  async *search(query: Query, indexes = this.indexes(query)): AsyncGenerator<Matches> {
    const matcher = await this.matcherFor(query);
    const match = withinTime(matcher, query);
    const needs = needsByFolding(matcher.need);
    let wanted = query.limit ?? Infinity;
    const firstBlocks = query.limit === undefined ? BLOCKS_PER_BATCH : FIRST_BLOCKS_WITH_LIMIT;
    // SQLite works on other threads, so the next few indexes are opened while this one is matched.
    const ahead: Promise<OpenIndex | undefined>[] = [];
    try {
      for (const [at, index] of indexes.entries()) {
        if (wanted <= 0) break;
        for (const next of indexes.slice(at + ahead.length, at + INDEXES_AHEAD)) {
          ahead.push(awaitedLater(this.#open(next, needs, firstBlocks)));
        }
        let opened: OpenIndex | undefined;
        try {
          opened = await ahead.shift();
          if (!opened) continue;
          for await (const hits of hitsIn(opened, match, query.throwIfAborted)) {
            const matches = await matchesFrom(opened, hits, wanted, query.details === true);
            yield matches;
            wanted -= matches.count;
            if (wanted === 0) break;
          }
        } catch (error) {
          query.throwIfAborted?.();
          if (NOT_FAULTS_OF_AN_INDEX.includes(codeOf(error) ?? '')) throw error;
          (query.onProblem ?? fail)(unreadable(index, error));
        } finally {
          opened?.release();
        }
      }
    } finally {
      matcher.release();
      for (const result of await Promise.allSettled(ahead)) if (result.status === 'fulfilled') result.value?.release();
    }
  }

  close(): Promise<void> {
    this.#options.threads?.close();
    return this.#snapshots.close();
  }

  async #open(
    index: StoredIndex,
    needs: (folding: number) => Need,
    firstBlocks: number,
  ): Promise<OpenIndex | undefined> {
    const leased = await this.#lease(index);
    if (!leased) return undefined;
    try {
      const { file, changes } = leased;
      const readRows = (rows: number[]): Promise<Buffer[]> =>
        this.#options.blocks?.readTrigrams?.(file, rows) ?? file.rows('trigrams', rows);
      const indexed = await file.candidates(needs(file.head.folding ?? 1), readRows);
      const stored = this.#options.blocks?.narrow?.(file, indexed, needs(FOLDING)) ?? indexed;
      const ids = changes?.candidates(stored, needs(FOLDING)) ?? stored;
      return { ...leased, nextBatch: this.#readAhead(leased, ids, firstBlocks) };
    } catch (error) {
      leased.release();
      throw error;
    }
  }

  /** Undefined if the index has no scan, or has just been removed. */
  async #lease(index: StoredIndex): Promise<LeasedIndex | undefined> {
    const [scan] = index.scans;
    if (!scan) return undefined;
    const path = snapshotFile(index.folder, scan);
    try {
      const { snapshot, release } = await this.#snapshots.lease(path);
      const changes = await changesTo(snapshot, path).catch((error: unknown) => {
        release();
        throw error;
      });
      return { index, file: snapshot, changes, release };
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
      // A newer scan may have been committed since the head was read.
      const fresh = readIndex(this.#paths, index);
      if (fresh?.scans[0]?.id === scan.id) throw new AlcoveError('damaged', `${path} is missing`);
      return fresh && this.#lease(fresh);
    }
  }

  /** Reads the first batch of these blocks at once, and later stays a few batches ahead of the caller. */
  #readAhead(leased: LeasedIndex, ids: number[], firstBlocks: number): OpenIndex['nextBatch'] {
    const reads: Promise<Batch>[] = [];
    let firstUnread = 0;
    let size = firstBlocks;
    const fillTo = (count: number): void => {
      while (reads.length < count && firstUnread < ids.length) {
        reads.push(awaitedLater(this.#read(leased, ids.slice(firstUnread, firstUnread + size))));
        firstUnread += size;
        size = Math.min(2 * size, BLOCKS_PER_BATCH);
      }
    };
    fillTo(1);
    return () => {
      fillTo(1 + BATCHES_AHEAD);
      return reads.shift();
    };
  }

  async #read({ file, changes }: LeasedIndex, ids: number[]): Promise<Batch> {
    const blocks = await (this.#options.blocks?.read(file, ids) ?? file.blocks(ids));
    const stored = blocks.map((bytes, at) => ({ id: ids[at]!, bytes }));
    const patched =
      changes &&
      stored.flatMap(({ id, bytes }) => changes.patchInPieces(id, bytes).map((piece) => ({ id, bytes: piece })));
    return { root: file.head.root, blocks: patched ?? stored };
  }
}

async function* hitsIn(
  { nextBatch }: OpenIndex,
  match: (batch: Batch) => Promise<Hits[]>,
  throwIfAborted?: () => void,
): AsyncGenerator<Hits[]> {
  for (let reading = nextBatch(); reading; reading = nextBatch()) {
    const batch = await reading;
    throwIfAborted?.();
    const hits = await match(batch);
    if (hits.length > 0) yield hits;
  }
}

/** Hundreds of catalogs share one or two foldings, so each need is worked out once. */
function needsByFolding(need: PathNeed): (folding: number) => Need {
  const known: Need[] = [];
  return (folding) => (known[folding] ??= needFor(need, folding));
}

function currentFiles(indexes: StoredIndex[]): Set<string> {
  return new Set(indexes.flatMap(({ folder, scans: [scan] }) => (scan ? snapshotFile(folder, scan) : [])));
}

function unreadable(index: StoredIndex, error: unknown): Problem {
  const problem = problemOf(error);
  const name = labelOf(index);
  const repair =
    index.kind === 'Database' ? `\`alcove update ${name}\` rebuilds it.` : `See \`alcove status ${name}\`.`;
  return { ...problem, message: `${name}: ${problem.message}`, remedy: problem.remedy ?? repair };
}

/** Keeps Node from treating a rejection as unhandled before the promise is awaited. */
function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}

function fail(problem: Problem): never {
  throw AlcoveError.from(problem);
}
