import { problemOf, sentenceOf } from '../base/error.ts';
import type { Log } from './serve-worker.ts';

/** Calls `onChange` whenever a view with this spec may have gone out of date. The result ends that. */
type Subscribe<Spec> = (spec: Spec, onChange: () => void) => (() => void) | undefined;

/** After it has reloaded itself, a view rests this long, or this many times as long as the reload took. */
const LEAST_REST_MS = 500;
const REST_FACTOR = 5;

/** Reloads a view when it is asked to, and by itself at a bounded rate. Reloads run one at a time. */
export class SelfReload<Spec> {
  readonly #subscribe: Subscribe<Spec>;
  readonly #log: Log;
  #spec: Spec;
  #unsubscribe: (() => void) | undefined;
  #load: ((spec: Spec) => Promise<void>) | undefined;
  #lastReload: Promise<unknown> = Promise.resolve();
  #isWanted = false;
  /** A reload of its own, or the rest after one, is under way. */
  #isBusy = false;

  /** Make it before the first view is opened, so that no change is missed. */
  constructor(spec: Spec, subscribe: Subscribe<Spec>, log: Log) {
    this.#spec = spec;
    this.#subscribe = subscribe;
    this.#log = log;
    this.#unsubscribe = subscribe(spec, () => this.#onChange());
  }

  start(load: (spec: Spec) => Promise<void>): void {
    this.#load = load;
    if (this.#isWanted) this.#onChange();
  }

  stop(): void {
    this.#load = undefined;
    this.#unsubscribe?.();
  }

  /** Without a spec, the one in force is used. If this throws, that stays in force. */
  reload(next?: Spec): Promise<void> {
    const reload = this.#lastReload.then(() => (next === undefined ? this.#load?.(this.#spec) : this.#changeTo(next)));
    this.#lastReload = reload.catch(() => undefined);
    return reload;
  }

  async #changeTo(spec: Spec): Promise<void> {
    let unwanted = this.#subscribe(spec, () => this.#onChange());
    try {
      await this.#load?.(spec);
      this.#spec = spec;
      [this.#unsubscribe, unwanted] = [unwanted, this.#unsubscribe];
    } finally {
      unwanted?.();
    }
  }

  #onChange(): void {
    this.#isWanted = true;
    if (this.#load && !this.#isBusy) void this.#reloadAndRest();
  }

  async #reloadAndRest(): Promise<void> {
    this.#isWanted = false;
    this.#isBusy = true;
    const start = performance.now();
    await this.reload().catch((error: unknown) => this.#log(`could not reload: ${sentenceOf(problemOf(error))}`));
    const restMs = Math.max(LEAST_REST_MS, REST_FACTOR * (performance.now() - start));
    setTimeout(() => {
      this.#isBusy = false;
      if (this.#isWanted) this.#onChange();
    }, restMs);
  }
}
