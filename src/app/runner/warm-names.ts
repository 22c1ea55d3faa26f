// A server's names in memory. Every search reads the heads of the indexes itself, so it always sees the current scans.
// This only makes the first search after a scan as quick as the later ones.
import type { Paths } from '../../base/paths.ts';
import { KeptBlocks } from '../../search/kept-blocks.ts';
import { MatchThreads } from '../../search/match-threads.ts';
import { Searcher } from '../../search/search.ts';
import type { StoredIndex } from '../../store/indexes.ts';

const LOOK_FOR_SCANS_MS = 10_000;

/** Texts that hardly any name has. The first is looked up in the trigram index. The second is too short for that, so every block is read. */
const WARMING_PATTERNS = ['\x01\x02\x03', '\x01'];

/**
 * V8 optimises code only once it has run for a while, which makes a new server's searches twice as slow. So a server with
 * many names first searches for these, which take the usual ways: a word in any case, in one case, and with a slash.
 */
const REHEARSED_PATTERNS = ['ing', 'Con', 'e/s', 'E/s', 'readme'];
const REHEARSALS = 20;
const WORTH_REHEARSING_BYTES = 2 << 20;

export class WarmNames {
  readonly searcher: Searcher;
  readonly #blocks: KeptBlocks;
  /** The ids of the scans that have been read. */
  #warmScans = new Set<string | undefined>();
  #timer: NodeJS.Timeout | undefined;
  #warming: Promise<void> | undefined;
  #hasRehearsed = false;
  #closed = false;

  constructor(paths: Paths, mostBytes: number) {
    this.#blocks = new KeptBlocks(mostBytes, 'lasting');
    this.searcher = new Searcher(paths, { blocks: this.#blocks, threads: new MatchThreads() });
    this.#warmIn(0);
  }

  get usage(): { bytes: number; isFull: boolean } {
    return { bytes: this.#blocks.bytes, isFull: this.#blocks.isFull };
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#warming;
    await this.searcher.close();
  }

  #warmIn(delayMs: number): void {
    if (this.#closed) return;
    this.#timer = setTimeout(() => {
      // A failure is left for the searches that meet it, which report it to somebody.
      this.#warming = this.#warmNewScans()
        .catch(() => undefined)
        .then(() => this.#warmIn(LOOK_FOR_SCANS_MS));
    }, delayMs).unref();
  }

  async #warmNewScans(): Promise<void> {
    // Listing the indexes also closes the snapshots that newer scans have replaced.
    const indexes = this.searcher.indexes({ onProblem: () => undefined });
    const earlier = this.#warmScans;
    this.#warmScans = new Set(indexes.map(({ scans }) => scans[0]?.id));
    await new Promise(setImmediate);
    this.#blocks.forgetClosed();
    for (const index of indexes) {
      if (!earlier.has(index.scans[0]?.id) && this.#hasRoom()) await this.#warm(index).catch(() => undefined);
    }
    if (!this.#hasRehearsed && this.#blocks.bytes > WORTH_REHEARSING_BYTES) await this.#rehearse();
  }

  async #rehearse(): Promise<void> {
    this.#hasRehearsed = true;
    for (let round = 0; round < REHEARSALS && this.#hasRoom(); round++) {
      for (const pattern of REHEARSED_PATTERNS) {
        for await (const matches of this.searcher.search({ patterns: [pattern], limit: 100 })) matches.lines('', '\n');
        // Real requests go first.
        await new Promise(setImmediate);
      }
    }
  }

  async #warm(index: StoredIndex): Promise<void> {
    const throwIfAborted = (): void => {
      if (!this.#hasRoom()) throw new Error('no more names are wanted');
    };
    for (const pattern of WARMING_PATTERNS) {
      const search = this.searcher.search({ patterns: [pattern], throwIfAborted }, [index]);
      while (!(await search.next()).done);
    }
  }

  #hasRoom(): boolean {
    return !this.#closed && !this.#blocks.isFull;
  }
}
