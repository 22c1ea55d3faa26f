import fs, { type BigIntStats } from 'node:fs';
import { join } from 'node:path';
import { sweepTemporaries, temporaryFor } from '../base/atomic-write.ts';
import { fsPath, isWithin } from '../base/bytes.ts';
import { AlcoveError, causeOf, codeOf } from '../base/error.ts';
import { indexFileMode, readRecord } from '../formats/catalogfs/index-file.ts';
import { type FileRecord, formatRecord } from '../formats/catalogfs/record.ts';
import type { SetTimes } from '../formats/catalogfs/write-index.ts';
import { hashFile } from './hash/hash-file.ts';
import { walkTree } from './walk/walk-tree.ts';

export interface ListerOptions {
  /** Real paths of folders. */
  source: string;
  output: string;
  sha256: boolean;
  /** Which keys to write. */
  keys: 'all' | 'data' | 'data and time';
  /** The source is an index itself. */
  fromIndex: boolean;
}

export type Outcome = { is: 'written' | 'there' | 'special' } | { is: 'failed'; cause: string };

/**
 * Adds a folder's entries to a CatalogFS index, with all the keys that CatalogFS's lister writes. What is there is never
 * replaced, and each record appears whole, so a run that was stopped can be continued.
 */
export async function* listInto(options: ListerOptions, setTimes: SetTimes): AsyncGenerator<[path: string, Outcome]> {
  const { source, output } = options;
  // The index folder that is being filled, and those above it. Each gets its mode and times once it is complete.
  const open: { folder: string; stats: BigIntStats }[] = [];
  function* closeUpTo(target: string): Generator<[string, Outcome]> {
    for (let top = open.at(-1); top && !isWithin(target, top.folder); top = open.at(-1)) {
      const { folder, stats } = top;
      open.pop();
      const outcome = attempt(() => {
        copyMetadata(folder, stats, setTimes);
        return { is: 'written' };
      });
      if (outcome.is === 'failed') yield [folder, outcome];
    }
  }
  for await (const { entries, unreadable } of walkTree(source)) {
    for (const { path } of entries) {
      const [from, target] = [join(source, path), join(output, path)];
      if (path === '' || (isWithin(output, source) && isWithin(from, output))) continue;
      yield* closeUpTo(target);
      // Skip what lies in a folder that could not be made.
      if (join(target, '..') !== (open.at(-1)?.folder ?? output)) continue;
      const outcome = attempt(() => {
        const stats = fs.lstatSync(fsPath(from), { bigint: true });
        const present = fs.lstatSync(fsPath(target), { throwIfNoEntry: false });
        if (stats.isDirectory()) {
          if (present && !present.isDirectory()) throw new AlcoveError('refused', 'the index has a file of that name');
          if (present) sweepTemporaries(target);
          else fs.mkdirSync(fsPath(target));
          open.push({ folder: target, stats });
          return { is: 'written' };
        }
        if (present) return { is: 'there' };
        if (!stats.isFile() && !stats.isSymbolicLink()) return { is: 'special' };
        writeEntry(from, target, stats, options, setTimes);
        return { is: 'written' };
      });
      yield [from, outcome];
    }
    for (const { path, cause } of unreadable) yield [join(source, path), { is: 'failed', cause }];
  }
  yield* closeUpTo('');
}

function attempt(work: () => Outcome): Outcome {
  try {
    return work();
  } catch (error) {
    return { is: 'failed', cause: causeOf(error) };
  }
}

function writeEntry(
  from: string,
  target: string,
  stats: BigIntStats,
  options: ListerOptions,
  setTimes: SetTimes,
): void {
  const temporary = temporaryFor(target);
  try {
    if (stats.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(fsPath(from), 'buffer'), fsPath(temporary));
    else fs.writeFileSync(fsPath(temporary), formatRecord(recordOf(from, stats, options)), { flag: 'wx', mode: 0o600 });
    copyMetadata(temporary, stats, setTimes);
    fs.renameSync(fsPath(temporary), fsPath(target));
  } catch (error) {
    fs.rmSync(fsPath(temporary), { force: true });
    throw error;
  }
}

function recordOf(file: string, stats: BigIntStats, { fromIndex, sha256, keys }: ListerOptions): FileRecord {
  const record = fromIndex ? readRecord(file, stats) : recordOfStats(stats);
  if (sha256) record.sha256 = hashFile(file, 'sha256');
  if (keys === 'all') return record;
  return { size: record.size, mtime: keys === 'data' ? undefined : record.mtime, sha256: record.sha256 };
}

function recordOfStats(stats: BigIntStats): FileRecord {
  return {
    size: Number(stats.size),
    blocks: Number(stats.blocks),
    mode: Number(stats.mode),
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    nlink: Number(stats.nlink),
    blksize: Number(stats.blksize),
    atime: stats.atimeNs,
    mtime: stats.mtimeNs,
    ctime: stats.ctimeNs,
  };
}

function copyMetadata(path: string, stats: BigIntStats, setTimes: SetTimes): void {
  const mode = Number(stats.mode);
  try {
    fs.lchownSync(fsPath(path), Number(stats.uid), Number(stats.gid));
  } catch (error) {
    // Only root may give a file away.
    if (codeOf(error) !== 'EPERM') throw error;
  }
  // A folder from a CD is read-only, and must still take the rest of a continued run.
  if (!stats.isSymbolicLink())
    fs.chmodSync(fsPath(path), stats.isFile() ? indexFileMode(mode) : (mode & 0o7777) | 0o700);
  setTimes(path, stats.atimeNs, stats.mtimeNs, { follow: false });
}
