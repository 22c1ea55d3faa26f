import { createHash, hash as hashOnce } from 'node:crypto';
import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { HashAlgorithm } from '../../store/catalog/records.ts';

const { O_RDONLY, O_NONBLOCK, O_NOCTTY } = fs.constants;

/** Small enough to stay in the processor's cache between the read and the hash. */
const CHUNK = 256 * 1024;
let chunk: Buffer | undefined;

/** Which algorithm made a hash. */
export function algorithmOf(hash: string): HashAlgorithm {
  return hash.length === 32 ? 'md5' : 'sha256';
}

/** Opens a file to be read, without waiting if a FIFO has taken its place. */
export function openToHash(path: string): number {
  return fs.openSync(fsPath(path), O_RDONLY | O_NONBLOCK | O_NOCTTY);
}

/** A regular file's hash in hex. It blocks; `onBytes` is called for each piece read, and can report progress from there. */
export function hashFile(path: string, algorithm: HashAlgorithm, onBytes?: (count: number) => void): string {
  const fd = openToHash(path);
  try {
    const stats = fs.fstatSync(fd);
    if (!stats.isFile()) throw new AlcoveError('bad-input', `${path} is not a regular file`);
    return hashOpenFile(fd, algorithm, onBytes);
  } finally {
    fs.closeSync(fd);
  }
}

/** With the file's `size`, a small file takes one read and no hash object, which costs more than the hashing. */
export function hashOpenFile(
  fd: number,
  algorithm: HashAlgorithm,
  onBytes?: (count: number) => void,
  size?: number,
): string {
  chunk ??= Buffer.allocUnsafeSlow(CHUNK);
  let count = fs.readSync(fd, chunk, 0, CHUNK, null);
  if (count === size && count < CHUNK) {
    onBytes?.(count);
    return hashOnce(algorithm, chunk.subarray(0, count));
  }
  const hash = createHash(algorithm);
  for (; count > 0; count = fs.readSync(fd, chunk, 0, CHUNK, null)) {
    hash.update(chunk.subarray(0, count));
    onBytes?.(count);
  }
  return hash.digest('hex');
}

/** A file's hashes in several algorithms, from one reading. */
export function hashOpenFileBy(fd: number, algorithms: HashAlgorithm[], onBytes: (count: number) => void): string[] {
  chunk ??= Buffer.allocUnsafeSlow(CHUNK);
  const hashes = algorithms.map((algorithm) => createHash(algorithm));
  for (let count = fs.readSync(fd, chunk); count > 0; count = fs.readSync(fd, chunk)) {
    for (const hash of hashes) hash.update(chunk.subarray(0, count));
    onBytes(count);
  }
  return hashes.map((hash) => hash.digest('hex'));
}
