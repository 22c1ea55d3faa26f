import fs from 'node:fs';
import { causeOf } from '../../base/error.ts';
import type { HashAlgorithm } from '../../store/catalog/records.ts';
import { withShortPath } from '../walk/short-path.ts';
import { hashOpenFile, openToHash } from './hash-file.ts';
import { type FileStamp, journalLine } from './journal.ts';

/** What a hashing thread is started with. */
export interface HashSettings {
  /** With its final slash. */
  root: string;
  algorithm: HashAlgorithm;
  journalFile?: string;
  /** Two counts that all threads add to: bytes read, and files done. */
  counters: BigInt64Array;
}

/** A file's hash, or why it has none. */
export type HashResult = string | { cause: string };

const CHANGED = { cause: 'it changed while it was read' };

export function hashTask(files: FileStamp[], { root, algorithm, journalFile, counters }: HashSettings): HashResult[] {
  let journalText = '';
  const onBytes = (count: number): void => void Atomics.add(counters, 0, BigInt(count));
  const results = files.map((file): HashResult => {
    try {
      const hash = hashIfUnchanged(root + file.path, file, algorithm, onBytes);
      if (hash === undefined) return CHANGED;
      if (journalFile) journalText += journalLine(file, hash);
      return hash;
    } catch (error) {
      return { cause: causeOf(error) };
    } finally {
      Atomics.add(counters, 1, 1n);
    }
  });
  if (journalFile) fs.appendFileSync(journalFile, journalText, { mode: 0o600 });
  return results;
}

/** Undefined if the file has changed since the walk. Storing that hash would later look like bit rot. */
function hashIfUnchanged(
  path: string,
  file: FileStamp,
  algorithm: HashAlgorithm,
  onBytes: (count: number) => void,
): string | undefined {
  const fd = withShortPath(path, openToHash);
  try {
    const hash = hashOpenFile(fd, algorithm, onBytes, file.size);
    const stats = fs.fstatSync(fd);
    const mtimeMs = file.mtime! * 1000 + (file.mtimeNs ?? 0) / 1e6;
    return stats.isFile() && stats.size === file.size && Math.abs(stats.mtimeMs - mtimeMs) < 0.01 ? hash : undefined;
  } finally {
    fs.closeSync(fd);
  }
}
