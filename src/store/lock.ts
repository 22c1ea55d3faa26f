// A lock is an open SQLite transaction on a runtime file, so the kernel frees it when its holder dies.
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../base/error.ts';
import { refuseToLockOut } from '../base/ownership.ts';
import type { Paths } from '../base/paths.ts';
import { RUNTIME_FILE_MODE, runtimeFolder } from '../base/runtime-folder.ts';
import { Sqlite } from './sqlite.ts';

export type Release = () => Promise<void>;

/** How often a holder checks that its lock file has not been deleted. */
const CHECK_EVERY_MS = 2000;
const LONGEST_PAUSE_MS = 50;

/**
 * Takes a named lock of the data folder. Returns undefined if it is held, even by this process.
 * A lock is taken in order to write, so root is refused the locks of another user's data folder.
 */
export async function tryLock(paths: Paths, name: string): Promise<Release | undefined> {
  refuseToLockOut(paths.data);
  const first = await lockFile(paths, name);
  if (!first) return undefined;

  // A lock on a deleted file keeps nobody out, so the holder locks a new file of the same name.
  let held = first;
  const renew = async (): Promise<void> => {
    if (inodeOf(held.db.file) === held.inode) return;
    const next = await lockFile(paths, name);
    if (!next) return;
    const deleted = held;
    held = next;
    await deleted.db.close();
  };
  let renewing = Promise.resolve();
  const timer = setInterval(() => {
    // After a failure, the next check tries again.
    renewing = renewing.then(renew).catch(() => undefined);
  }, CHECK_EVERY_MS).unref();

  return async () => {
    clearInterval(timer);
    await renewing;
    await held.db.close();
  };
}

/** Waits for the lock, and holds it while `work` runs. `signal` ends the wait, but not the work. */
export async function withLock<T>(
  paths: Paths,
  name: string,
  work: () => Promise<T> | T,
  signal?: AbortSignal,
): Promise<T> {
  for (let pauseMs = 2; ; pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS)) {
    signal?.throwIfAborted();
    const release = await tryLock(paths, name);
    if (release) {
      try {
        return await work();
      } finally {
        await release();
      }
    }
    await sleep(pauseMs * (0.5 + Math.random()));
  }
}

async function lockFile(paths: Paths, name: string): Promise<{ db: Sqlite; inode?: number } | undefined> {
  const file = join(runtimeFolder(paths), `${name}.lock`);
  const db = await Sqlite.open(file, 'create');
  try {
    // By path: closing any descriptor of the file would drop this process's lock on it.
    const { ino: inode, mode } = fs.statSync(file);
    if ((mode & 0o7777) !== RUNTIME_FILE_MODE) protect(file);
    // IMMEDIATE rather than EXCLUSIVE: it also has one holder, and another caller's brief read lock can't make both fail.
    await db.exec('PRAGMA busy_timeout = 0; PRAGMA journal_mode = OFF; BEGIN IMMEDIATE');
    return { db, inode };
  } catch (error) {
    await db.close();
    if (codeOf(error) === 'SQLITE_BUSY') return undefined;
    throw error;
  }
}

function protect(file: string): void {
  try {
    fs.chmodSync(file, RUNTIME_FILE_MODE);
  } catch {
    // The file system has no modes. The lock works without them.
  }
}

function inodeOf(file: string): number | undefined {
  return fs.statSync(file, { throwIfNoEntry: false })?.ino;
}
