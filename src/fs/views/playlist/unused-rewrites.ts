import type { TextEncoding } from '../../../formats/encodings.ts';
import type { ListEntry } from '../../../formats/playlists/entry.ts';
import { isRemote } from '../../../formats/playlists/file-url.ts';
import { plainPath, type Rewrite, startsWithPrefix } from '../../../formats/playlists/spellings.ts';

/** Finds the keys of `rewrite` with which no entry starts. */
export class UnusedRewrites {
  readonly #unused: Set<Rewrite>;
  #example: string | undefined;

  constructor(rewrites: Rewrite[]) {
    this.#unused = new Set(rewrites);
  }

  see({ text, alternatives = [], doubtful }: ListEntry, encodings: TextEncoding[]): void {
    if (this.#unused.size === 0 || doubtful) return;
    if (this.#example === undefined && !isRemote(text)) this.#example = plainPath(text, encodings[0]).slice(0, 200);
    for (const rewrite of this.#unused) {
      const matches = (address: string): boolean => startsWithPrefix(address, rewrite, encodings);
      if (matches(text) || alternatives.some(matches)) this.#unused.delete(rewrite);
    }
  }

  warnings(): string[] {
    const example =
      this.#example === undefined ? '' : ` A key is how paths start, and the first path is ${this.#example}`;
    return Array.from(this.#unused, ({ key }) => `rewrite: the key '${key}' matches nothing in the lists.${example}`);
  }
}
