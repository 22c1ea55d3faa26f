// Turns a list of files, some of which are at risk, into a short list of folders.
import { parentOf } from '../../base/entry-path.ts';

export interface RolledUpFolder {
  path: string;
  /** True: every file below it is at risk. False: the figures are those of the files directly in it. */
  whole: boolean;
  files: number;
  tooFew: number;
  /** Of the files at risk, as is `copies`: the fewest that one of them has. */
  size: number;
  copies: number;
}

interface OpenFolder {
  direct: RolledUpFolder;
  /** The subfolders that are wholly at risk. They wait, since this folder may turn out to be so too. */
  wholeBelow: RolledUpFolder[];
  hasSafeFile: boolean;
}

/** Takes the files below `top` in walk order. A folder comes out once it has ended, so after those in it. */
export class RollUp {
  readonly #open: OpenFolder[];

  constructor(top: string) {
    this.#open = [openFolder(top)];
  }

  /** `copies` is undefined for a file that is safe. Gives the folders that are now complete. */
  add(path: string, size: number, copies: number | undefined): RolledUpFolder[] {
    const finished: RolledUpFolder[] = [];
    const parent = path === this.#open[0]!.direct.path ? path : parentOf(path);
    const holdsFile = ({ direct }: OpenFolder): boolean => `${parent}/`.startsWith(`${direct.path}/`);
    while (this.#open.length > 1 && !holdsFile(this.#open.at(-1)!)) this.#close(finished);
    let folder = this.#open.at(-1)!;
    while (folder.direct.path.length < parent.length) {
      const slash = parent.indexOf('/', folder.direct.path.length + 1);
      folder = openFolder(slash < 0 ? parent : parent.slice(0, slash));
      this.#open.push(folder);
    }
    if (copies === undefined) {
      folder.direct.files++;
      folder.hasSafeFile = true;
    } else {
      addTo(folder.direct, { files: 1, tooFew: 1, size, copies });
    }
    return finished;
  }

  finish(): RolledUpFolder[] {
    const finished: RolledUpFolder[] = [];
    while (this.#open.length > 0) this.#close(finished);
    return finished;
  }

  #close(finished: RolledUpFolder[]): void {
    const { direct, wholeBelow, hasSafeFile } = this.#open.pop()!;
    const parent = this.#open.at(-1);
    if (hasSafeFile) {
      if (parent) parent.hasSafeFile = true;
      for (const folder of wholeBelow) finished.push(folder);
      if (direct.tooFew > 0) finished.push(direct);
      return;
    }
    for (const folder of wholeBelow) addTo(direct, folder);
    if (direct.tooFew > 0) (parent?.wholeBelow ?? finished).push({ ...direct, whole: true });
  }
}

function openFolder(path: string): OpenFolder {
  const direct = { path, whole: false, files: 0, tooFew: 0, size: 0, copies: Infinity };
  return { direct, wholeBelow: [], hasSafeFile: false };
}

function addTo(folder: RolledUpFolder, part: Omit<RolledUpFolder, 'path' | 'whole'>): void {
  folder.files += part.files;
  folder.tooFew += part.tooFew;
  folder.size += part.size;
  folder.copies = Math.min(folder.copies, part.copies);
}
