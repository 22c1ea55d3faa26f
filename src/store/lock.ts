import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { runtimeFolder } from '../base/runtime-folder.ts';
import { Sqlite } from './sqlite.ts';

export type Release = () => Promise<void>;

/**
 * Takes a named lock of the data folder, or returns undefined if it is held, by this process too.
 * It is a transaction on a runtime file, so the kernel frees it when its holder dies.
 */
export async function tryLock(paths: Paths, name: string): Promise<Release | undefined> {
  const db = await Sqlite.open(join(runtimeFolder(paths), `${name}.lock`), 'create');
  try {
    // IMMEDIATE rather than EXCLUSIVE: it has one holder too, and a rival's brief read lock can't make both fail.
    await db.exec('PRAGMA busy_timeout = 0; PRAGMA journal_mode = OFF; BEGIN IMMEDIATE');
    return () => db.close();
  } catch (error) {
    await db.close();
    if (codeOf(error) === 'SQLITE_BUSY') return undefined;
    throw error;
  }
}

/** Waits for the lock, and holds it while `work` runs. `signal` ends the wait, but not the work. */
export async function withLock<T>(
  paths: Paths,
  name: string,
  work: () => Promise<T> | T,
  signal?: AbortSignal,
): Promise<T> {
  for (let pause = 2; ; pause = Math.min(pause * 2, 50)) {
    signal?.throwIfAborted();
    const release = await tryLock(paths, name);
    if (release) {
      try {
        return await work();
      } finally {
        await release();
      }
    }
    await sleep(pause * (0.5 + Math.random()));
  }
}
