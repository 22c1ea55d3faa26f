// A copy may be removed only while its original exists. That the playlist no longer names it proves nothing: its disk
// may have died, and left an index empty.
import fs from 'node:fs';
import { fsPath } from '../../../base/bytes.ts';
import { groupBy } from '../../../base/group-by.ts';
import { hashOpenFileBy } from '../../../indexers/hash/hash-file.ts';
import type { WrittenCopy } from './ledger.ts';

const FAT_TICK_MS = 2000;
const NOTHING = Buffer.alloc(0);

/** Most files that differ do so at once. */
const FIRST_PIECE = 4096;

/** Looks for a copy's original where it was copied from, and then among the wanted files, in case it has moved. */
export class Originals {
  readonly #wantedBySize: Map<number, { source: string }[]>;

  constructor(wanted: { source: string; size: number }[]) {
    this.#wantedBySize = groupBy(wanted, ({ size }) => size);
  }

  /** A quick look, which reads only the start of a file. `place` is where the copy lies now. */
  seemsToExist(copy: WrittenCopy, place: string): boolean {
    const startsAlike = (source: string): boolean => startOf(source)?.equals(startOf(place) ?? NOTHING) ?? false;
    return isOriginalInPlace(copy, place) || this.#candidates(copy).some(startsAlike);
  }

  /**
   * Reads the original to its end. One that has been edited takes the copy's place, but other contents under the
   * copy's own size and time are rot. `hash` is that of the copy.
   */
  exists(copy: WrittenCopy, place: string, hash: string, onBytes: () => void): boolean {
    if (isOriginalInPlace(copy, place)) {
      const found = hashOf(copy.source, onBytes);
      if (found === hash || (found !== undefined && isEditedSince(copy))) return true;
    }
    const start = startOf(place) ?? NOTHING;
    return this.#candidates(copy).some((source) => startOf(source)?.equals(start) && hashOf(source, onBytes) === hash);
  }

  #candidates({ size }: WrittenCopy): string[] {
    return (this.#wantedBySize.get(size) ?? []).map(({ source }) => source);
  }
}

/** Undefined if the file can't be read to its end. */
export function hashOf(path: string, onBytes: () => void): string | undefined {
  return withFile(path, (fd) => hashOpenFileBy(fd, ['sha256'], onBytes)[0]);
}

function isEditedSince({ source, size, mtimeMs }: WrittenCopy): boolean {
  const stats = withFile(source, (fd) => fs.fstatSync(fd));
  return stats !== undefined && (stats.size !== size || Math.abs(stats.mtimeMs - mtimeMs) > FAT_TICK_MS);
}

/** A folder, an emptied file, a link to the copy, or a catalog's unreadable stand-in is no original. */
export function isOriginalInPlace({ source, size }: WrittenCopy, place: string): boolean {
  const isThere = withFile(source, (fd) => {
    const original = fs.fstatSync(fd);
    const copy = fs.statSync(fsPath(place), { throwIfNoEntry: false });
    const isTheCopy = original.dev === copy?.dev && original.ino === copy.ino;
    if (!original.isFile() || isTheCopy) return false;
    return size === 0 || fs.readSync(fd, Buffer.alloc(1)) === 1;
  });
  return isThere === true;
}

function startOf(path: string): Buffer | undefined {
  const buffer = Buffer.allocUnsafe(FIRST_PIECE);
  return withFile(path, (fd) => buffer.subarray(0, fs.readSync(fd, buffer)));
}

/** Undefined if the file can't be opened or read, whatever the cause. */
function withFile<T>(path: string, read: (fd: number) => T): T | undefined {
  let fd: number | undefined;
  try {
    // Without O_NONBLOCK, a FIFO in the file's place would block for ever.
    fd = fs.openSync(fsPath(path), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    return read(fd);
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}
