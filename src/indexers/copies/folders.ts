// The folders of a census, as ranges of its files' numbers.
import { isWithin } from '../../base/bytes.ts';
import { parentOf } from '../../base/entry-path.ts';

/** A folder of a place. The files below it, at any depth, have the numbers from `start` up to `end`. */
export interface CensusFolder {
  path: string;
  start: number;
  end: number;
  children: CensusFolder[];
}

/** Builds the folders that have files below them, from the files in walk order. */
export class FolderTree {
  readonly top: CensusFolder;
  readonly #open: CensusFolder[];

  constructor(path: string, start: number) {
    this.top = { path, start, end: start, children: [] };
    this.#open = [this.top];
  }

  addFile(path: string): void {
    const parent = parentOf(path);
    if (parent !== this.#open.at(-1)?.path) this.#moveTo(parent);
    const end = this.top.end + 1;
    for (const open of this.#open) open.end = end;
  }

  #moveTo(parent: string): void {
    let folder = this.#open.at(-1) ?? this.top;
    while (folder !== this.top && !isWithin(parent, folder.path)) {
      this.#open.pop();
      folder = this.#open.at(-1) ?? this.top;
    }
    const file = this.top.end;
    while (folder.path.length < parent.length) {
      const slash = parent.indexOf('/', folder.path.length + 1);
      const child = { path: slash < 0 ? parent : parent.slice(0, slash), start: file, end: file, children: [] };
      folder.children.push(child);
      this.#open.push(child);
      folder = child;
    }
  }
}

/** Calls `visit` with the number of each file that lies directly in a folder. */
export function forFilesIn({ start, end, children }: CensusFolder, visit: (file: number) => void): void {
  let file = start;
  for (const child of children) {
    for (; file < child.start; file++) visit(file);
    file = child.end;
  }
  for (; file < end; file++) visit(file);
}

/** A folder and all below it, in walk order. */
export function* foldersBelow(top: CensusFolder): Generator<CensusFolder> {
  const waiting = [top];
  for (let folder = waiting.pop(); folder; folder = waiting.pop()) {
    yield folder;
    for (const child of folder.children.toReversed()) waiting.push(child);
  }
}

/** All the files below a folder, in their order, as runs of those that lie directly in one folder. */
export function runsOfFiles(top: CensusFolder): { folder: CensusFolder; start: number; end: number }[] {
  const runs: { folder: CensusFolder; start: number; end: number }[] = [];
  for (const folder of foldersBelow(top)) {
    let start = folder.start;
    for (const child of folder.children) {
      if (start < child.start) runs.push({ folder, start, end: child.start });
      start = child.end;
    }
    if (start < folder.end) runs.push({ folder, start, end: folder.end });
  }
  return runs.sort((a, b) => a.start - b.start);
}
