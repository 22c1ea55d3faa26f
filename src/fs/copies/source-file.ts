// The reading side of a copy. Whatever goes wrong here is the source's fault, so another source may still serve.
import { createHash, hash as hashOnce } from 'node:crypto';
import fs from 'node:fs';
import { causeOf } from '../../base/error.ts';
import { algorithmOf, openToHash } from '../../indexers/hash/hash-file.ts';
import { withShortPath } from '../../indexers/walk/short-path.ts';
import { CHUNK_SIZE } from './disk-calls.ts';

const EDITED = 'it has changed since it was scanned';

let chunk: Buffer | undefined;

export class SourceFault extends Error {
  /** Set if the file was read whole, stood still meanwhile, and has other contents than it should. */
  readonly found?: { hash: string; stats: fs.BigIntStats };

  constructor(cause: string, found?: SourceFault['found']) {
    super(cause);
    this.found = found;
  }
}

export class SourceFile {
  readonly stats: fs.BigIntStats;
  readonly #fd: number;
  readonly #size: number;

  /** Throws unless a regular file of this size is there. */
  constructor(path: string, size: number) {
    this.#size = size;
    this.#fd = asSourceFault(() => withShortPath(path, openToHash));
    try {
      this.stats = this.#stat();
      if (!this.stats.isFile() || Number(this.stats.size) !== size) throw new SourceFault(EDITED);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get isSparse(): boolean {
    return this.#size > CHUNK_SIZE && this.stats.blocks * 512n < this.stats.size;
  }

  /** Hands each piece to `write`, and returns their hash. Throws if that is not `expected`, or with none if the file changed. */
  read(expected: string | undefined, write: (piece: Buffer) => void): string {
    const hash = this.#hashPieces(expected === undefined ? 'sha256' : algorithmOf(expected), write);
    if (hash === expected) return hash;
    const now = this.#stat();
    const hasChanged = now.size !== this.stats.size || now.mtimeNs !== this.stats.mtimeNs;
    if (hasChanged || (expected !== undefined && now.ctimeNs !== this.stats.ctimeNs)) {
      throw new SourceFault('it changed while it was read');
    }
    if (expected === undefined) return hash;
    throw new SourceFault(EDITED, { hash, stats: now });
  }

  close(): void {
    fs.closeSync(this.#fd);
  }

  #hashPieces(algorithm: string, write: (piece: Buffer) => void): string {
    let piece = this.#pieceAt(0);
    write(piece);
    // A hash object costs more than hashing a small file does.
    if (piece.length === this.#size) return hashOnce(algorithm, piece);
    const hash = createHash(algorithm).update(piece);
    for (let position = piece.length; position < this.#size; position += piece.length) {
      piece = this.#pieceAt(position);
      write(piece);
      hash.update(piece);
    }
    return hash.digest('hex');
  }

  #pieceAt(position: number): Buffer {
    const buffer = (chunk ??= Buffer.allocUnsafeSlow(CHUNK_SIZE));
    const wanted = Math.min(CHUNK_SIZE, this.#size - position);
    const count = asSourceFault(() => fs.readSync(this.#fd, buffer, 0, wanted, position));
    if (count === 0 && wanted > 0) throw new SourceFault('it changed while it was read');
    return buffer.subarray(0, count);
  }

  #stat(): fs.BigIntStats {
    return asSourceFault(() => fs.fstatSync(this.#fd, { bigint: true }));
  }
}

function asSourceFault<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw new SourceFault(causeOf(error));
  }
}
