import { codeOf, problemOf, sentenceOf } from '../../base/error.ts';
import type { Log } from '../serve-worker.ts';

/** Background work that is done again and again, with a rest in between. */
export class Chore {
  running: Promise<void> | undefined;
  /** Why the last run failed. */
  failure: string | undefined;
  /** By `performance.now()`. */
  notBefore = 0;

  get isDue(): boolean {
    return !this.running && performance.now() >= this.notBefore;
  }

  /** `restAfter` is told how long the run took, and gives the length of the rest. */
  start(work: () => Promise<void>, restAfter: (tookMs: number) => number, log: Log): void {
    const start = performance.now();
    const run = async (): Promise<void> => {
      try {
        await work();
        this.failure = undefined;
      } catch (error) {
        const failure = sentenceOf(problemOf(error));
        const isStop = codeOf(error) === 'cancelled' || (error as Error).name === 'AbortError';
        if (failure !== this.failure && !isStop) log(failure);
        this.failure = failure;
      }
      this.notBefore = performance.now() + restAfter(performance.now() - start);
      this.running = undefined;
    };
    this.running = run();
  }
}
