import fs from 'node:fs';
import { isSettled } from '../../base/change-stamp.ts';
import { causeOf } from '../../base/error.ts';
import { sleepSync } from '../../base/sleep-sync.ts';
import type { HashAlgorithm } from '../../store/catalog/records.ts';
import { withShortPath } from '../walk/short-path.ts';
import { algorithmOf, hashOpenFile, hashOpenFileBy, openToHash } from './hash-file.ts';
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

/** `hash` is what the file's contents had before, if that is known. */
export type FileToHash = FileStamp & { hash?: string };

export interface FreshHash {
  hash: string;
  /** The contents are not those of the file's earlier hash. */
  differs?: true;
  /** The file's clock had not ticked since its last change, so a further change may keep its time. */
  early?: true;
}

/** A file's hash, or why it has none. A hash with nothing to remark is a bare string, which crosses threads faster. */
export type HashResult = string | FreshHash | { cause: string };

const CHANGED = { cause: 'it changed while it was read' };

/** Twice the longest tick of the kernel's clock. That is short enough to wait for, unlike the two seconds of FAT. */
const FINE_TICK_MS = 20;

export function hashTask(files: FileToHash[], { root, algorithm, journalFile, counters }: HashSettings): HashResult[] {
  let journalText = '';
  const onBytes = (count: number): void => void Atomics.add(counters, 0, BigInt(count));
  const results = files.map((file): HashResult => {
    try {
      const early = awaitTick(file) ? undefined : true;
      const fresh = hashIfUnchanged(root + file.path, file, algorithm, onBytes);
      if (fresh === undefined) return CHANGED;
      if (early || fresh.differs) return { ...fresh, early };
      if (journalFile) journalText += journalLine(file, fresh.hash);
      return fresh.hash;
    } catch (error) {
      return { cause: causeOf(error) };
    } finally {
      Atomics.add(counters, 1, 1n);
    }
  });
  if (journalFile) fs.appendFileSync(journalFile, journalText, { mode: 0o600 });
  return results;
}

function mtimeMsOf({ mtime = 0, mtimeNs = 0 }: FileStamp): number {
  return mtime * 1000 + mtimeNs / 1e6;
}

/** Whether any further change to a file will give it another time. It waits for that if the file's clock is a fine one. */
function awaitTick(file: FileStamp): boolean {
  const mtimeMs = mtimeMsOf(file);
  const hasWholeSeconds = !file.mtimeNs;
  if (hasWholeSeconds) return isSettled(mtimeMs);
  if (!isSettled(mtimeMs, Date.now(), FINE_TICK_MS)) {
    sleepSync(mtimeMs + FINE_TICK_MS - Date.now());
  }
  return true;
}

/** Undefined if the file has changed since the walk. Storing that hash would later look like bit rot. */
function hashIfUnchanged(
  path: string,
  file: FileToHash,
  algorithm: HashAlgorithm,
  onBytes: (count: number) => void,
): FreshHash | undefined {
  const fd = withShortPath(path, openToHash);
  try {
    // When the algorithm changes, the old one checks the contents in the same reading.
    const earlierAlgorithm = file.hash === undefined ? algorithm : algorithmOf(file.hash);
    const [hash = '', comparable = hash] =
      earlierAlgorithm === algorithm
        ? [hashOpenFile(fd, algorithm, onBytes, file.size)]
        : hashOpenFileBy(fd, [algorithm, earlierAlgorithm], onBytes);
    const stats = fs.fstatSync(fd);
    if (!stats.isFile() || stats.size !== file.size || Math.abs(stats.mtimeMs - mtimeMsOf(file)) >= 0.01)
      return undefined;
    return file.hash === undefined || file.hash === comparable ? { hash } : { hash, differs: true };
  } finally {
    fs.closeSync(fd);
  }
}
