import { foldedName } from '../../formats/playlists/spellings.ts';

/** A folder's listing. */
export class Names {
  readonly all: string[];
  readonly listed: boolean;
  #folded: Map<string, string[]> | undefined;

  constructor(all: string[] | undefined) {
    this.all = all?.sort() ?? [];
    this.listed = all !== undefined;
  }

  /** The names that are this one but for letter case and Unicode form. */
  folding(name: string): string[] {
    if (!this.#folded) {
      this.#folded = new Map();
      for (const one of this.all) {
        const key = foldedName(one);
        this.#folded.set(key, [...(this.#folded.get(key) ?? []), one]);
      }
    }
    return this.#folded.get(foldedName(name)) ?? [];
  }
}
