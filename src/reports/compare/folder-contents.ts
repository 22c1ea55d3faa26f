// Which folders hold which duplicate files, in arrays of numbers, so that a million files take a few megabytes.
// A "name" here is one path of a file. A "file" may have several names, and a "set" is the files with equal contents.
import type { Duplicate } from './dupes.ts';
import { type Folder, NO_FOLDER } from './folder-table.ts';

/** How many places of a folder's rarest file are tried as the start of a folder that holds it all. */
const MAX_LEADS = 16;

/** A list of 32-bit integers that grows. An ordinary array would take twice the memory. */
class IntegerList {
  values = new Int32Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  at(position: number): number {
    return this.values[position]!;
  }
}

export class FolderContents {
  /** By name. The names of a set are together, in the order of their folders. */
  readonly #folderOf = new IntegerList();
  readonly #fileOf = new IntegerList();
  readonly #setOf = new IntegerList();
  /** By set. */
  readonly #firstName = new IntegerList();
  readonly #keptFiles = new IntegerList();
  readonly #isByHash = new IntegerList();
  /** The names in the order of their folders, and where each folder's start. */
  #namesByFolder = new Int32Array(0);
  #folderStart = new Int32Array(0);
  /** By file: whether it lies in a folder that was reported as an extra copy. */
  #isSpare = new Uint8Array(0);
  /** By file: the last folder that `#select` found it in. */
  #selectedIn = new Int32Array(0);

  /** `fileNumbers` are equal for the names of one file, and are positions in `names`. */
  addSet(names: Duplicate[], fileNumbers: number[], isByHash: boolean): void {
    const files = fileNumbers.filter((number, at) => number === at).length;
    if (files < 2) return;
    const firstName = this.#folderOf.length;
    const set = this.#firstName.length;
    for (const at of [...names.keys()].sort((a, b) => names[a]!.folder - names[b]!.folder)) {
      this.#folderOf.push(names[at]!.folder);
      this.#fileOf.push(firstName + fileNumbers[at]!);
      this.#setOf.push(set);
    }
    this.#firstName.push(firstName);
    this.#keptFiles.push(files);
    this.#isByHash.push(Number(isByHash));
  }

  /** Call it once, after the last set. */
  finish(folderCount: number): void {
    const nameCount = this.#folderOf.length;
    this.#firstName.push(nameCount);
    const folders = this.#folderOf.values.subarray(0, nameCount);
    const start = new Int32Array(folderCount + 1);
    for (const folder of folders) if (folder !== NO_FOLDER) start[folder + 1]!++;
    for (let folder = 0; folder < folderCount; folder++) start[folder + 1]! += start[folder]!;
    const next = start.slice();
    this.#namesByFolder = new Int32Array(nameCount);
    folders.forEach((folder, name) => {
      if (folder !== NO_FOLDER) this.#namesByFolder[next[folder]!++] = name;
    });
    this.#folderStart = start;
    this.#isSpare = new Uint8Array(nameCount);
    this.#selectedIn = new Int32Array(nameCount).fill(NO_FOLDER);
  }

  /** Whether each file of the folder has a copy somewhere. */
  isAllDuplicates(folder: Folder): boolean {
    return folder.files > 0 && this.#folderStart[folder.last + 1]! - this.#folderStart[folder.number]! === folder.files;
  }

  /** Equal for folders with equal contents, and seldom for others. */
  fingerprint(folder: Folder): number {
    let sum = 0;
    for (const name of this.#namesIn(folder)) sum = (sum + scramble(this.#setOf.at(name))) | 0;
    return sum;
  }

  isByHash(folder: Folder): boolean {
    return this.#namesIn(folder).every((name) => this.#isByHash.at(this.#setOf.at(name)) === 1);
  }

  isSpare(folder: Folder): boolean {
    return this.#namesIn(folder).every((name) => this.#isSpare[this.#fileOf.at(name)] === 1);
  }

  /** Its files no longer count as copies. So no two folders are each reported because of the other. */
  markSpare(folder: Folder): void {
    for (const name of this.#namesIn(folder)) {
      const file = this.#fileOf.at(name);
      if (this.#isSpare[file] === 1) continue;
      this.#isSpare[file] = 1;
      this.#keptFiles.values[this.#setOf.at(name)]!--;
    }
  }

  /** Whether `other` has a copy of each file of `folder`. */
  isCopiedIn(folder: Folder, other: Folder): boolean {
    return this.#select(folder).every((name) => this.#hasCopy(other, this.#setOf.at(name), folder));
  }

  /** The folders, deep as can be, that have a copy of each file of `folder`. None of them holds `folder` itself. */
  *containersOf(folder: Folder, folders: Folder[], isWanted: (other: Folder) => boolean): Generator<Folder> {
    const names = this.#select(folder);
    let rarest = this.#setOf.at(names[0]!);
    for (const name of names) {
      const set = this.#setOf.at(name);
      if (this.#keptFiles.at(set) < this.#keptFiles.at(rarest)) rarest = set;
    }
    let leads = 0;
    for (let lead = this.#firstName.at(rarest); lead < this.#firstName.at(rarest + 1) && leads < MAX_LEADS; lead++) {
      const start = folders[this.#folderOf.at(lead)];
      if (!start || !this.#isCopy(lead, folder) || !isWanted(start)) continue;
      leads++;
      const container = this.#widen(start, names, folder);
      if (container) yield container;
    }
  }

  /** Goes up from `start` until the folder has a copy of all the names. */
  #widen(start: Folder, names: Int32Array, folder: Folder): Folder | undefined {
    const isUsable = (other: Folder): boolean => other.number > folder.last || other.last < folder.number;
    let container = start;
    if (!isUsable(container)) return undefined;
    for (const name of names) {
      while (!this.#hasCopy(container, this.#setOf.at(name), folder)) {
        if (!container.parent || !isUsable(container.parent)) return undefined;
        container = container.parent;
      }
    }
    return container;
  }

  #namesIn({ number, last }: Folder): Int32Array {
    return this.#namesByFolder.subarray(this.#folderStart[number], this.#folderStart[last + 1]);
  }

  /** Notes which files are in the folder, so that another name of one is not taken for its copy. */
  #select(folder: Folder): Int32Array {
    const names = this.#namesIn(folder);
    for (const name of names) this.#selectedIn[this.#fileOf.at(name)] = folder.number;
    return names;
  }

  #isCopy(name: number, selected: Folder): boolean {
    const file = this.#fileOf.at(name);
    return this.#isSpare[file] === 0 && this.#selectedIn[file] !== selected.number;
  }

  #hasCopy(container: Folder, set: number, selected: Folder): boolean {
    const end = this.#firstName.at(set + 1);
    let low = this.#firstName.at(set);
    let high = end;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#folderOf.at(middle) < container.number) low = middle + 1;
      else high = middle;
    }
    for (let name = low; name < end && this.#folderOf.at(name) <= container.last; name++) {
      if (this.#isCopy(name, selected)) return true;
    }
    return false;
  }
}

/** MurmurHash3's last step, so that sums of different numbers seldom agree. */
function scramble(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
