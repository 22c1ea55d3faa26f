// A mount's worker must keep answering while a user's regex runs, however slow that is. So each such search borrows a
// thread, which is ended if it overruns its time. The thread gets blocks as bytes and opens no snapshot itself, because
// ending a thread that has loaded sqlite3 can crash the whole process.
import type { Worker } from 'node:worker_threads';
import { AlcoveError, causeOf } from '../base/error.ts';
import { programPath } from '../base/installation.ts';
import { THREAD_LIMITS } from '../base/v8-tuning.ts';
import { decodeShape } from '../store/snapshot/block.ts';
import type { Hits } from './hits.ts';
import { type Batch, type BatchMatcher, localMatcher } from './matcher.ts';
import type { PathNeed } from './needs.ts';
import type { Pattern } from './pattern.ts';
import { mayRunAway } from './plan.ts';
import { patternTimeout } from './time-limit.ts';

/** Each costs about 10 MB. Further searches wait until a thread is free. */
const MOST_THREADS = 24;
const SPARE_KEPT_MS = 60_000;
/** How long quick patterns may run before other requests get a turn. */
const TURN_MS = 10;

/** What `workers/threads/match.ts` is asked, and what it answers. It also sends one message once it has started. */
export interface MatchCalls {
  plan: { request: { type: 'plan'; groups: Pattern[][] }; answer: PathNeed };
  /** The answer has the positions of the hits in each block, in turn. Ids would not do: the pieces of a changed block share one. */
  match: { request: { type: 'match'; batch: Batch }; answer: (number[] | undefined)[] };
}

/** Lends threads to the searches that need one, and keeps one spare for the next search. */
export class MatchThreads {
  readonly #busy = new Set<MatchThread>();
  readonly #waiting: ((thread: MatchThread) => void)[] = [];
  #closed = false;
  #spare: MatchThread | undefined;
  #spareTimer: NodeJS.Timeout | undefined;

  /** Plain words and other quick patterns start no thread. `limitMs` is how long planning the search may take. */
  async matcher(groups: Pattern[][], limitMs: number): Promise<BatchMatcher> {
    if (!mayRunAway(groups)) return takingTurns(await localMatcher(groups));
    const thread = await this.#borrow();
    try {
      await thread.started;
      return {
        need: await thread.ask<'plan'>({ type: 'plan', groups }, limitMs),
        match: async (batch, ms) =>
          hitsOf(batch, await thread.ask<'match'>({ type: 'match', batch: thread.share(batch) }, ms)),
        release: () => this.#giveBack(thread),
      };
    } catch (error) {
      this.#giveBack(thread);
      throw error;
    }
  }

  /** A search that is under way keeps its thread until it ends or runs out of time. */
  close(): void {
    this.#closed = true;
    this.#endSpare();
  }

  #borrow(): MatchThread | Promise<MatchThread> {
    if (this.#busy.size >= MOST_THREADS) return new Promise((resolve) => this.#waiting.push(resolve));
    const thread = this.#spare?.usable ? this.#spare : new MatchThread();
    this.#spare = undefined;
    clearTimeout(this.#spareTimer);
    this.#busy.add(thread);
    return thread;
  }

  #giveBack(thread: MatchThread): void {
    this.#busy.delete(thread);
    if (thread.usable) {
      this.#endSpare();
      this.#spare = thread;
      this.#spareTimer = setTimeout(() => this.#endSpare(), SPARE_KEPT_MS).unref();
    }
    if (this.#closed) this.#endSpare();
    const next = this.#waiting.shift();
    if (next) void Promise.resolve(this.#borrow()).then(next);
  }

  #endSpare(): void {
    clearTimeout(this.#spareTimer);
    this.#spare?.end(new AlcoveError('cancelled', 'the thread is no longer needed'));
    this.#spare = undefined;
  }
}

/** One thread, which answers one request at a time. It keeps the process alive only while an answer is due. */
class MatchThread {
  readonly started: Promise<unknown>;
  readonly #worker: Worker;
  #pending: { resolve: (answer: unknown) => void; reject: (error: Error) => void } | undefined;
  #failure: Error | undefined;
  #shared = new SharedArrayBuffer(0);

  constructor() {
    this.#worker = new (process.getBuiltinModule('node:worker_threads').Worker)(programPath('threads/match'), {
      execArgv: [],
      resourceLimits: THREAD_LIMITS.match,
    });
    this.#worker.on('message', (answer) => this.#pending?.resolve(answer));
    this.#worker.on('error', (error) => this.end(new AlcoveError('crashed', `the search failed: ${causeOf(error)}`)));
    this.started = this.#nextAnswer();
  }

  get usable(): boolean {
    return this.#failure === undefined;
  }

  /**
   * Copies a batch to memory that both threads see, where it stays until the next call. Sending it as it is would copy
   * all that shares a buffer with its blocks, and leave those copies as garbage.
   */
  share({ root, blocks }: Batch): Batch {
    const size = blocks.reduce((sum, { bytes }) => sum + bytes.length, 0);
    if (this.#shared.byteLength < size) this.#shared = new SharedArrayBuffer(2 * size);
    let offset = 0;
    const copies = blocks.map(({ id, bytes }) => {
      const copy = Buffer.from(this.#shared, offset, bytes.length);
      offset += bytes.copy(copy);
      return { id, bytes: copy };
    });
    return { root, blocks: copies };
  }

  async ask<Type extends keyof MatchCalls>(
    request: MatchCalls[Type]['request'],
    limitMs: number,
  ): Promise<MatchCalls[Type]['answer']> {
    if (this.#failure) throw this.#failure;
    this.#worker.postMessage(request);
    const timer = setTimeout(() => this.end(patternTimeout()), Math.max(1, limitMs));
    try {
      return (await this.#nextAnswer()) as MatchCalls[Type]['answer'];
    } finally {
      clearTimeout(timer);
    }
  }

  /** Ends the thread, even in the middle of a regex. The request under way and all later ones fail with `reason`. */
  end(reason: Error): void {
    this.#failure ??= reason;
    this.#pending?.reject(reason);
    void this.#worker.terminate();
  }

  #nextAnswer(): Promise<unknown> {
    this.#worker.ref();
    const answer = new Promise((resolve, reject) => {
      this.#pending = { resolve, reject };
    });
    return answer.finally(() => this.#worker.unref());
  }
}

function hitsOf({ blocks }: Batch, positionsByBlock: (number[] | undefined)[]): Hits[] {
  return blocks.flatMap(({ id, bytes }, at) => {
    const positions = positionsByBlock[at];
    return positions ? { id, bytes, shape: decodeShape(bytes), positions } : [];
  });
}

/** Cached blocks come without any wait, so a long search of them would otherwise never let another request in. */
function takingTurns(matcher: BatchMatcher): BatchMatcher {
  let turnStart = performance.now();
  return {
    ...matcher,
    async match(batch, limitMs) {
      if (performance.now() - turnStart > TURN_MS) {
        await new Promise(setImmediate);
        turnStart = performance.now();
      }
      return matcher.match(batch, limitMs);
    },
  };
}
