import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fromBytes, fsPath, toBytes } from './bytes.ts';
import { codeOf, unlessMissing } from './error.ts';
import { isRunning } from './processes.ts';

const TEMPORARY_NAME = /^\.alcove-(\d+)-\w+\.tmp/;

/** A fresh hidden name beside `path`. It holds this process's id, so that `sweepTemporaries` can tell when it is abandoned. */
export function temporaryFor(path: string): string {
  return join(dirname(path), `.alcove-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

export function isTemporaryName(name: string): boolean {
  return TEMPORARY_NAME.test(name);
}

/** Makes a file's contents, or a folder's names, survive a power cut. */
export function syncPath(path: string): void {
  const fd = fs.openSync(fsPath(path), 'r');
  try {
    fs.fsyncSync(fd);
  } catch (error) {
    // Some file systems can't sync a folder.
    if (codeOf(error) !== 'EINVAL') throw error;
  } finally {
    fs.closeSync(fd);
  }
}

/** Puts a finished temporary file in its place, durably. */
export function commitFile(temporary: string, path: string): void {
  syncPath(temporary);
  fs.renameSync(fsPath(temporary), fsPath(path));
  syncPath(dirname(path));
}

/**
 * Creates the temporary file that will replace `path`, and returns its descriptor. Before anything is written, it has
 * the mode of the file at `path` and, as far as this user may give them, its owner and group. If there is no such
 * file, it has `newFileMode` less the umask.
 */
export function openReplacement(temporary: string, path: string, newFileMode: number): number {
  const old = unlessMissing(() => fs.statSync(fsPath(path)));
  if (!old?.isFile()) return fs.openSync(fsPath(temporary), 'wx', newFileMode);
  // It starts private, because whoever opened it while it had the wrong group could go on reading it.
  const fd = fs.openSync(fsPath(temporary), 'wx', old.mode & 0o600);
  copyPermissions(old, fd);
  return fd;
}

/** Gives an open file another's owner, group and mode. FAT has none of them, and only root may give a file away. */
function copyPermissions({ uid, gid, mode }: fs.Stats, fd: number): void {
  const own = fs.fstatSync(fd);
  if (own.gid !== gid) ifAllowed(() => fs.fchownSync(fd, -1, gid));
  if ((own.mode & 0o777) !== (mode & 0o777)) ifAllowed(() => fs.fchmodSync(fd, mode & 0o777));
  if (own.uid !== uid) ifAllowed(() => fs.fchownSync(fd, uid, -1));
}

function ifAllowed(change: () => void): void {
  try {
    change();
  } catch {
    // The contents matter more than an attribute that this user or this file system can't set.
  }
}

/** After a crash, `path` holds its old contents or the new. See `openReplacement` for its mode and owner. */
export function writeAtomic(path: string, data: string | Uint8Array, newFileMode = 0o600): void {
  const temporary = temporaryFor(path);
  try {
    const fd = openReplacement(temporary, path, newFileMode);
    try {
      fs.writeFileSync(fd, typeof data === 'string' ? toBytes(data) : data);
    } finally {
      fs.closeSync(fd);
    }
    commitFile(temporary, path);
  } catch (error) {
    throw abandon(temporary, path, error);
  }
}

/**
 * The same for contents too large to hold in memory. `fill` creates the temporary file, with `writePieces` or
 * `openReplacement` if `path` may exist. It returns false to leave `path` as it is.
 */
export async function replaceFile(path: string, fill: (temporary: string) => Promise<boolean | void>): Promise<void> {
  const temporary = temporaryFor(path);
  try {
    if ((await fill(temporary)) === false) fs.rmSync(fsPath(temporary), { force: true });
    else commitFile(temporary, path);
  } catch (error) {
    throw abandon(temporary, path, error);
  }
}

/** Removes the temporary file, and makes a failed write name the file that the user knows. */
export function abandon(temporary: string, path: string, error: unknown): unknown {
  if (fs.existsSync(fsPath(temporary))) fs.rmSync(fsPath(temporary), { force: true });
  const failure = error as NodeJS.ErrnoException;
  if (failure.syscall && (!failure.path || basename(failure.path) === basename(temporary))) failure.path = path;
  return error;
}

/** Removes what killed processes left in a folder. */
export function sweepTemporaries(folder: string): void {
  for (const bytes of unlessMissing(() => fs.readdirSync(fsPath(folder), 'buffer')) ?? []) {
    const name = fromBytes(bytes);
    const pid = TEMPORARY_NAME.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) fs.rmSync(fsPath(join(folder, name)), { force: true, recursive: true });
  }
}
