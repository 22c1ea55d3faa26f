import { LruCache } from '../../../base/lru-cache.ts';

const MOST_KEPT = 16;
const KEPT_MS = 60_000;

/** The last few searches' answers, so that `ls -l` searches once and not for each name. */
export class Recent<T> {
  readonly #kept = new LruCache<string, { at: number; answer: Promise<T> }>(MOST_KEPT);
  readonly #search: (text: string) => Promise<T>;

  constructor(search: (text: string) => Promise<T>) {
    this.#search = search;
  }

  /** Starts no search. */
  peek(text: string): Promise<T> | undefined {
    return this.#kept.peek(text)?.answer;
  }

  /** Searches again only if the answer is older than `maxAge` milliseconds. A failure is kept like any answer. */
  get(text: string, maxAge = KEPT_MS): Promise<T> {
    let kept = this.#kept.get(text);
    if (!kept || performance.now() - kept.at > maxAge) {
      // An answer starts to age only when its search has ended.
      const fresh = { at: Infinity, answer: this.#search(text) };
      const startAging = (): void => {
        fresh.at = performance.now();
      };
      fresh.answer.then(startAging, startAging);
      kept = fresh;
    }
    this.#kept.set(text, kept);
    return kept.answer;
  }
}
