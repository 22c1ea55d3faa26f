// A resident process runs no operation itself. Each call borrows a runner, so that a runaway regex, a big report or a
// hung disk costs only that call. A call never waits for a busy runner: if none is idle, another is started.
import { AlcoveError, causeOf } from '../../base/error.ts';
import { endsCall, type Reply } from './protocol.ts';
import { Runner } from './runner.ts';

/** Each takes about 60 MB. Further calls wait until one has ended. */
const MOST_RUNNERS = 64;
/** A burst of quick calls is served sooner by a few runners than by starting one for each. */
const MOST_STARTING = 2;
const KEPT_WARM = 2;
const SURPLUS_KEPT_MS = 10_000;
/** A server runs for months, and should not hold their memory while nobody calls. */
const WARM_KEPT_MS = 300_000;

/** A call, as the pool sees it. */
export interface Borrower {
  /** The runner is the borrower's until a reply ends the call. */
  start(runner: Runner): void;
  reply(reply: Reply): void;
  /** The runner has died, or none could be started. */
  fail(error: AlcoveError): void;
}

export class RunnerPool {
  /** Every runner, with the `inheritedState` that it was started with. */
  readonly #all = new Map<Runner, string>();
  readonly #starting = new Set<Runner>();
  /** The most recently used is last, and is used first, since its code is the warmest. */
  #idle: Runner[] = [];
  readonly #busy = new Map<Runner, Borrower>();
  readonly #waiting = new Set<Borrower>();
  #trimTimer: NodeJS.Timeout | undefined;

  constructor() {
    // A runner ends by itself when its channel closes, but not while it is busy with a regex.
    process.once('exit', () => {
      this.#waiting.clear();
      for (const runner of this.#all.keys()) runner.kill();
    });
  }

  enqueue(borrower: Borrower): void {
    this.#waiting.add(borrower);
    this.#dispatch();
  }

  /** Takes back a call that has no runner yet. */
  withdraw(borrower: Borrower): void {
    this.#waiting.delete(borrower);
  }

  #dispatch(): void {
    if (this.#waiting.size === 0) return;
    const state = inheritedState();
    for (const borrower of this.#waiting) {
      const runner = this.#takeIdle(state);
      if (!runner) break;
      this.#waiting.delete(borrower);
      this.#busy.set(runner, borrower);
      borrower.start(runner);
    }
    // Starting a process blocks for a few milliseconds, so each gets a turn of the event loop to itself.
    setImmediate(() => this.#grow());
  }

  #takeIdle(state: string): Runner | undefined {
    for (let runner = this.#idle.pop(); runner; runner = this.#idle.pop()) {
      if (this.#all.get(runner) === state) return runner;
      runner.kill();
    }
    return undefined;
  }

  /** Starts a runner for each call that waits, or else a spare, so that the next call need not wait for one. */
  #grow(): void {
    const needsSpare = this.#busy.size > 0 && this.#idle.length === 0;
    const wanted = Math.min(MOST_STARTING, this.#waiting.size + (needsSpare ? 1 : 0));
    if (this.#starting.size >= wanted || this.#all.size >= MOST_RUNNERS) return;
    try {
      const runner: Runner = new Runner({
        reply: (reply) => this.#onReply(runner, reply),
        ended: (error) => this.#onEnded(runner, error),
      });
      this.#all.set(runner, inheritedState());
      this.#starting.add(runner);
    } catch (error) {
      this.#failFirstWaiting(new AlcoveError('crashed', `no process could be started: ${causeOf(error)}`));
    }
    if (this.#waiting.size > 0) setImmediate(() => this.#grow());
  }

  #onReply(runner: Runner, reply: Reply): void {
    this.#busy.get(runner)?.reply(reply);
    if (reply.type !== 'ready' && !endsCall(reply)) return;
    this.#starting.delete(runner);
    this.#busy.delete(runner);
    runner.release();
    this.#idle.push(runner);
    this.#dispatch();
    clearTimeout(this.#trimTimer);
    this.#trimTimer = setTimeout(() => this.#trim(), SURPLUS_KEPT_MS).unref();
  }

  #onEnded(runner: Runner, error: AlcoveError): void {
    this.#all.delete(runner);
    this.#idle = this.#idle.filter((other) => other !== runner);
    this.#busy.get(runner)?.fail(error);
    this.#busy.delete(runner);
    // Each failed start fails one call. Otherwise a broken installation would be tried for ever.
    if (this.#starting.delete(runner)) this.#failFirstWaiting(error);
    if (this.#waiting.size > 0) setImmediate(() => this.#grow());
  }

  #failFirstWaiting(error: AlcoveError): void {
    const [first] = this.#waiting;
    if (!first) return;
    this.#waiting.delete(first);
    first.fail(error);
  }

  #trim(): void {
    for (const runner of this.#idle.slice(0, -KEPT_WARM)) runner.kill();
    this.#trimTimer = setTimeout(() => this.#endIdle(), WARM_KEPT_MS).unref();
  }

  #endIdle(): void {
    for (const runner of [...this.#idle]) runner.kill();
  }
}

/** What a runner inherits from the host. If the host has changed it since, the runner would act on old values. */
function inheritedState(): string {
  return JSON.stringify([process.env, process.geteuid?.(), process.getegid?.()]);
}
