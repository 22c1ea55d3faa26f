// A copy may be removed only while its original exists. That the playlist no longer names it proves nothing: its disk
// may have died, and left an index empty.
import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import type { WrittenCopy } from './ledger.ts';

const CHUNK_SIZE = 1 << 20;

/** `place` is where the copy lies now. */
type HasOriginal = (copy: WrittenCopy, place: string) => boolean;

/** Looks for a copy's original where it was copied from, and then among the wanted files, in case it has moved. */
export function originalFinder(wanted: { source: string; size: number }[]): HasOriginal {
  const sourcesBySize = new Map<number, string[]>();
  for (const { source, size } of wanted) {
    const sources = sourcesBySize.get(size) ?? [];
    sources.push(source);
    sourcesBySize.set(size, sources);
  }
  return (copy, place) => {
    const candidates = sourcesBySize.get(copy.size) ?? [];
    return isOriginalInPlace(copy, place) || candidates.some((source) => haveSameBytes(source, place));
  };
}

/** A folder, an emptied file, a link to the copy, or a catalog's unreadable stand-in is no original. */
function isOriginalInPlace({ source, size }: WrittenCopy, place: string): boolean {
  return withFile(source, (fd) => {
    const original = fs.fstatSync(fd);
    const copy = fs.statSync(fsPath(place), { throwIfNoEntry: false });
    const isTheCopy = original.dev === copy?.dev && original.ino === copy.ino;
    if (!original.isFile() || isTheCopy) return false;
    return size === 0 || fs.readSync(fd, Buffer.alloc(1)) === 1;
  });
}

function haveSameBytes(one: string, other: string): boolean {
  return withFile(one, (first) =>
    withFile(other, (second) => {
      // Most files differ at once, so the first piece is small.
      for (let size = 4096; ; size = CHUNK_SIZE) {
        const piece = readPiece(first, size);
        if (!piece.equals(readPiece(second, size))) return false;
        if (piece.length === 0) return true;
      }
    }),
  );
}

function readPiece(fd: number, size: number): Buffer {
  const buffer = Buffer.allocUnsafe(size);
  return buffer.subarray(0, fs.readSync(fd, buffer));
}

/** False if the file can't be opened or read, whatever the cause. */
function withFile(path: string, test: (fd: number) => boolean): boolean {
  let fd: number | undefined;
  try {
    // Without O_NONBLOCK, a FIFO in the file's place would block for ever.
    fd = fs.openSync(fsPath(path), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    return test(fd);
  } catch {
    return false;
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}
