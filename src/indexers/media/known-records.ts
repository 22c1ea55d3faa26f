// Decides whether a file must be read, or is known from an earlier reading.
import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { isSettled } from '../../base/change-stamp.ts';
import { splitTime } from '../../base/quantities.ts';
import { sleepSync } from '../../base/sleep-sync.ts';
import type { FieldRecord } from '../../store/fields/fields.ts';
import type { FieldStore } from '../../store/fields/store.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { withShortPath } from '../walk/short-path.ts';

/** A file, with what tells its version. */
export type StampedFile = Omit<FieldRecord, 'fields' | 'broken'>;

/** Twice the longest tick of the kernel's clock. */
const TICK_MS = 20;

/** A catalog's fields describe its files as they were scanned. */
export function stampOfEntry({ path, size, mtime, mtimeNs, inode }: Entry): StampedFile {
  return { path, size, mtime, mtimeNs, inode };
}

/**
 * A database has only names, so the disk is asked. Undefined if no regular file can be seen there.
 * Many taggers keep a file's size and put back its mtime. Only the ctime shows their work.
 */
export function stampOnDisk(path: string): StampedFile | undefined {
  let stats: fs.BigIntStats;
  try {
    stats = withShortPath(path, (short) => fs.statSync(fsPath(short), { bigint: true }));
  } catch {
    return undefined;
  }
  if (!stats.isFile()) return undefined;
  const [mtime, mtimeNs] = splitTime(stats.mtimeNs).map(Number);
  const inode = stats.ino <= Number.MAX_SAFE_INTEGER ? Number(stats.ino) : String(stats.ino);
  const ctime = Number(stats.ctimeMs);
  // A further change within the same tick would get the same times, so the clock is left to move on before the reading.
  if (!isSettled(ctime, Date.now(), TICK_MS)) sleepSync(TICK_MS);
  return { path, size: Number(stats.size), mtime, mtimeNs, inode, ctime };
}

/** The record of a file that is unchanged or has only moved. `isGone` says whether a path has lost its file. */
export async function knownRecord(
  store: FieldStore | undefined,
  file: StampedFile,
  isGone: (path: string) => Promise<boolean> | boolean,
): Promise<FieldRecord | undefined> {
  const inPlace = store?.get(file.path, file);
  if (inPlace) return inPlace.ctime === file.ctime ? recordFor(file, inPlace) : undefined;
  const moved = store?.findMoved(file);
  if (!moved) return undefined;
  // A namesake with the same size and time proves nothing while it is still in its place.
  const isSameFile = (file.inode !== undefined && moved.inode === file.inode) || (await isGone(moved.path));
  return isSameFile ? recordFor(file, moved) : undefined;
}

function recordFor(file: StampedFile, { fields, broken }: FieldRecord): FieldRecord {
  return { ...file, fields, broken };
}
