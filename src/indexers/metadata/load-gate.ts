import { setTimeout as sleep } from 'node:timers/promises';

/** A core opens a game's other files within this time of closing one. */
const QUIET_MS = 3000;
/** A disc or a browsed zip stays open for as long as it is in use. Its loading is over after this time. */
const LONGEST_LOAD_MS = 60_000;
const POLL_MS = 500;

/** Keeps background reading off the card while a game loads from it. */
export class LoadGate {
  /** Not 0 while a game loads. A thread that is in the middle of a file waits on it. */
  readonly paused = new Int32Array(new SharedArrayBuffer(4));
  /** For each file that was opened lately, when its loading counts as over. */
  readonly #loads = new Map<string, number>();
  #timer?: NodeJS.Timeout;

  notice(event: 'opened' | 'closed', path: string): void {
    this.#loads.set(path, performance.now() + (event === 'opened' ? LONGEST_LOAD_MS : QUIET_MS));
    Atomics.store(this.paused, 0, 1);
    this.#timer ??= setInterval(() => this.#forgetOld(), POLL_MS).unref();
  }

  /** Resolves when no game is loading. */
  async open(signal: AbortSignal): Promise<void> {
    while (this.#loads.size > 0) await sleep(POLL_MS, undefined, { signal, ref: false });
  }

  #forgetOld(): void {
    for (const [path, until] of this.#loads) if (until <= performance.now()) this.#loads.delete(path);
    if (this.#loads.size > 0) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
    Atomics.store(this.paused, 0, 0);
    Atomics.notify(this.paused, 0);
  }
}
