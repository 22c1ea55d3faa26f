// What one server takes on. docs/web.md lists these for users.
import { HttpError } from './errors.ts';

export const LARGEST_BODY = 64 * 1024;
export const LARGEST_RESULT = 32 * 1024 * 1024;
export const LONGEST_READ_MS = 10 * 60_000;
export const MOST_CALLS = 100;
export const MOST_TRANSFERS = 16;
export const MOST_TASKS = 4;
export const MOST_CONNECTIONS = 512;
/** How long a caller may take to send a request. */
export const SLOWEST_REQUEST_MS = 30_000;

/** Counts the requests of one sort that are under way, and refuses those beyond the limit. */
export class Slots {
  readonly #most: number;
  readonly #noun: string;
  #taken = 0;

  constructor(most: number, noun: string) {
    this.#most = most;
    this.#noun = noun;
  }

  /** Gives the function that frees the slot. It may be called more than once. */
  take(): () => void {
    if (this.#taken >= this.#most) {
      const message = `${this.#most} ${this.#noun} are under way, which is the most at once`;
      throw new HttpError(429, 'limit', message, 'Try again when one has ended.');
    }
    this.#taken++;
    let isFreed = false;
    return () => {
      if (!isFreed) this.#taken--;
      isFreed = true;
    };
  }
}
