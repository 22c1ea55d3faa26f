import { codeOf, problemOf, sentenceOf } from '../../base/error.ts';
import type { Log } from '../serve-worker.ts';

export const MINUTE_MS = 60_000;

/** Background work that is done again and again, with a rest in between. After a failure it rests at least a minute. */
export class Chore {
  running: Promise<void> | undefined;
  /** Why the last run failed. */
  failure: string | undefined;
  /** The length of the latest rest. */
  restMs: number;
  /** By `performance.now()`. */
  notBefore = 0;
  readonly #restAfter: (tookMs: number) => number;
  readonly #log: Log;

  constructor(restAfter: (tookMs: number) => number, log: Log) {
    this.#restAfter = restAfter;
    this.#log = log;
    this.restMs = restAfter(0);
  }

  get isDue(): boolean {
    return !this.running && performance.now() >= this.notBefore;
  }

  start(work: () => Promise<void>): void {
    this.running = this.#run(work).finally(() => (this.running = undefined));
  }

  async #run(work: () => Promise<void>): Promise<void> {
    const start = performance.now();
    try {
      await work();
      this.failure = undefined;
    } catch (error) {
      const failure = sentenceOf(problemOf(error));
      const wasStopped = codeOf(error) === 'cancelled' || (error as Error).name === 'AbortError';
      if (failure !== this.failure && !wasStopped) this.#log(failure);
      this.failure = failure;
    }
    this.restMs = this.failure ? Math.max(MINUTE_MS, this.restMs) : this.#restAfter(performance.now() - start);
    this.notBefore = performance.now() + this.restMs;
  }
}
