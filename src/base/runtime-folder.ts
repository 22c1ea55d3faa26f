import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { digest } from './digest.ts';
import { AlcoveError, unlessMissing } from './error.ts';
import type { Paths } from './paths.ts';

const storeIds = new Map<string, string>();

/** Names the data folder in mount sources and in the runtime folder. Every path that leads to the folder gives the same id. */
export function storeId({ data }: Paths): string {
  if (!storeIds.has(data)) storeIds.set(data, digest(realPathOfFuture(data)).slice(0, 12));
  return storeIds.get(data)!;
}

function realPathOfFuture(path: string): string {
  return unlessMissing(() => fs.realpathSync.native(path)) ?? join(realPathOfFuture(dirname(path)), basename(path));
}

/** The private folder for sockets, locks, logs and all else that should not outlive a reboot. It is made if need be. */
export function runtimeFolder(paths: Paths): string {
  const base = paths.runtimeBase;
  fs.mkdirSync(base, { recursive: true, mode: 0o700 });
  const stats = fs.lstatSync(base);
  if (!stats.isDirectory() || stats.uid !== process.getuid!()) {
    throw new AlcoveError('refused', `${base} should be a folder of your own, but is not`, {
      remedy: 'Remove it, or set ALCOVE_RUNTIME to another folder.',
    });
  }
  const folder = join(base, storeId(paths));
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  return folder;
}
