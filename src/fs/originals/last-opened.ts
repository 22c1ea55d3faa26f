import { constants } from 'node:fs';
import { AlcoveError } from '../../base/error.ts';
import { LruCache } from '../../base/lru-cache.ts';
import type { ViewContext } from '../views/view.ts';
import { type Original, realPathOf } from './originals.ts';

const REMEMBERED = 4096;

/**
 * An editor or a tagger reads a file, closes it, and later saves under the same name. If a reload has given the name
 * to another file meanwhile, that save would overwrite the wrong original.
 */
export class LastOpened {
  readonly #originals = new LruCache<string, string>(REMEMBERED);

  /** Call before each open. It refuses to write under a name that was last opened as another original. */
  admit(path: string, original: Original, flags: number, context: ViewContext): void {
    const before = this.#originals.peek(path);
    const now = realPathOf(original);
    if (before !== undefined && before !== now && flags & (constants.O_WRONLY | constants.O_RDWR)) {
      context.log(`refused to write to ${path}: it was read as ${before}, and now means ${now}. Read it again first.`);
      throw new AlcoveError('ESTALE', `${path} now means another file`);
    }
    this.#originals.set(path, now);
  }

  /** For a name that the user has given to another file. */
  forget(path: string): void {
    this.#originals.delete(path);
  }
}
