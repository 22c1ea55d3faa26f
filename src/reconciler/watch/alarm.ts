/** Node's timers overflow beyond 24 days. Waking early does no harm. */
const LONGEST_MS = 2 ** 30;

/** Wakes one sleeper at the earliest of the times asked for. A time that passes while nobody sleeps is not lost. */
export class Alarm {
  #due = Infinity;
  #timer?: NodeJS.Timeout;
  #wake?: () => void;

  set(inMs: number): void {
    const due = performance.now() + Math.min(inMs, LONGEST_MS);
    if (due >= this.#due) return;
    this.#due = due;
    if (this.#wake) this.#arm();
  }

  wait(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
      this.#arm();
    });
  }

  #arm(): void {
    clearTimeout(this.#timer);
    const ring = (): void => {
      this.#wake?.();
      this.#wake = undefined;
      this.#due = Infinity;
    };
    this.#timer = setTimeout(ring, Math.min(Math.max(0, Math.ceil(this.#due - performance.now())), LONGEST_MS));
  }
}
