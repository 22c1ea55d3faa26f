import { join } from 'node:path';
import { listNames } from '../../base/bytes.ts';
import { childOf } from '../../base/entry-path.ts';
import { normalName } from '../../reports/browse/same-name.ts';
import { isAscii } from '../../store/snapshot/fold.ts';

/** Finds files whose names have another Unicode form on the disk, as after a copy through a Mac. Ask in walk order. */
export class OtherSpellings {
  readonly #root: string;
  /** For each depth, the folder that was listed last, with its names by their normal form. */
  readonly #listed: { folder: string; names: Map<string, string[]> }[] = [];

  constructor(root: string) {
    this.#root = root;
  }

  /** The path as the disk spells it, if that is another than `path`. */
  find(path: string): string | undefined {
    if (isAscii(path)) return undefined;
    let found = '';
    for (const [depth, name] of path.split('/').entries()) {
      const spellings = isAscii(name) ? [name] : (this.#namesIn(found, depth).get(normalName(name)) ?? []);
      const spelling = spellings.includes(name) ? name : spellings[0];
      if (spelling === undefined) return undefined;
      found = childOf(found, spelling);
    }
    return found === path ? undefined : found;
  }

  #namesIn(folder: string, depth: number): Map<string, string[]> {
    const listed = this.#listed[depth];
    if (listed?.folder === folder) return listed.names;
    const names = new Map<string, string[]>();
    try {
      for (const name of listNames(join(this.#root, folder))) {
        if (!isAscii(name)) names.set(normalName(name), [...(names.get(normalName(name)) ?? []), name]);
      }
    } catch {
      // The file is then reported under its recorded name, with the cause.
    }
    this.#listed[depth] = { folder, names };
    return names;
  }
}
