/** Node's timers overflow beyond 24 days. Waking early does no harm. */
const LONGEST_MS = 2 ** 30;

/** `wait` ends at the earliest time given to `set`. If that time has passed already, it ends at once. */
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
    const leftMs = Math.max(0, Math.ceil(this.#due - performance.now()));
    this.#timer = setTimeout(ring, Math.min(leftMs, LONGEST_MS));
  }
}
