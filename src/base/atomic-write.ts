import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fromBytes, fsPath, toBytes } from './bytes.ts';
import { codeOf, unlessMissing } from './error.ts';
import { isRunning } from './processes.ts';

const TEMPORARY = /^\.alcove-(\d+)-\w+\.tmp/;

/** A fresh hidden name beside `path`. It holds this process's id, so that `sweepTemporaries` can tell when it is abandoned. */
export function temporaryFor(path: string): string {
  return join(dirname(path), `.alcove-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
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

/** After a crash, `path` holds its old contents or the new. A file that is there keeps its mode; a new one gets `mode`. */
export function writeAtomic(path: string, data: string | Uint8Array, mode = 0o600): void {
  const temporary = temporaryFor(path);
  try {
    const kept = unlessMissing(() => fs.statSync(fsPath(path)).mode & 0o777);
    fs.writeFileSync(fsPath(temporary), typeof data === 'string' ? toBytes(data) : data, {
      mode: kept ?? mode,
      flag: 'wx',
    });
    commitFile(temporary, path);
  } catch (error) {
    throw abandon(temporary, path, error);
  }
}

/** The same for contents too large to hold: `fill` writes the temporary file, or returns false to leave `path` as it is. */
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
    const owner = TEMPORARY.exec(name)?.[1];
    if (owner && !isRunning(Number(owner))) fs.rmSync(fsPath(join(folder, name)), { force: true, recursive: true });
  }
}
