// A copy that has no real name yet.
import fs from 'node:fs';
import { temporaryFor } from '../../base/atomic-write.ts';
import { codeOf } from '../../base/error.ts';
import { CHUNK_SIZE, createIn, setOpenFileTimes, startWriteback } from './disk-calls.ts';
import type { SourceFile } from './source-file.ts';
import type { TargetFolder } from './target.ts';

const WRITEBACK_BYTES = 8 << 20;
/** A large file is synced as it grows, so that a slow disk never has minutes of writing left, with no progress to show. */
const SYNC_BYTES = 256 << 20;

/** The bits that a usual umask leaves alone. */
const UNMASKED = 0o755;

/** Counting is quicker than a random name for each of many small files. */
const namePrefix = temporaryFor('copy').replace(/\.tmp$/, '_');
let copiesMade = 0;
let zeros: Buffer | undefined;

export class TemporaryCopy {
  readonly name = `${namePrefix}${++copiesMade}.tmp`;
  readonly #path: string;
  readonly fd: number;
  readonly #mode: number;
  #isOpen = true;

  constructor(folder: TargetFolder, mode: number) {
    this.#path = folder.at(this.name);
    this.#mode = mode & 0o777;
    this.fd = createIn(folder.fd, this.name, this.#mode);
  }

  /** Returns the hash of what was written. */
  fill(source: SourceFile, expected: string | undefined, onBytes: (count: number) => void): string {
    const { isSparse } = source;
    let position = 0;
    const hash = source.read(expected, (piece) => {
      const isHole = isSparse && piece.equals((zeros ??= Buffer.alloc(CHUNK_SIZE)));
      if (!isHole) this.#write(piece, position);
      const passes = (step: number): boolean => (position % step) + piece.length >= step;
      if (passes(SYNC_BYTES)) fs.fdatasyncSync(this.fd);
      else if (passes(WRITEBACK_BYTES)) startWriteback(this.fd);
      position += piece.length;
      onBytes(piece.length);
    });
    if (isSparse) fs.ftruncateSync(this.fd, position);
    if (position > CHUNK_SIZE) startWriteback(this.fd);
    return hash;
  }

  /** Sets the times, which are in nanoseconds, and the part of the mode that the umask may have taken. */
  stamp(atime: bigint, mtime: bigint): void {
    if (this.#mode & ~UNMASKED) ifSupported(() => fs.fchmodSync(this.fd, this.#mode));
    ifSupported(() => setOpenFileTimes(this.fd, atime, mtime));
  }

  close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    fs.closeSync(this.fd);
  }

  /** It never throws. What can't be removed now is swept by the next run. */
  discard(): void {
    for (const step of [() => this.close(), () => fs.unlinkSync(this.#path)]) {
      try {
        step();
      } catch {
        // The failure that led here is the one to report.
      }
    }
  }

  #write(piece: Buffer, position: number): void {
    for (let done = 0; done < piece.length;) {
      done += fs.writeSync(this.fd, piece, done, piece.length - done, position + done);
    }
  }
}

/** FAT has no modes, and lets only the owner of the mount set times. The contents matter more. */
export function ifSupported(change: () => void): void {
  try {
    change();
  } catch (error) {
    if (!['EPERM', 'ENOSYS', 'ENOTSUP', 'EOPNOTSUPP', 'EOVERFLOW'].includes(codeOf(error) ?? '')) throw error;
  }
}
