// The runtime folder holds sockets, locks, notes and logs: everything that should not outlive a reboot.
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { digest } from './digest.ts';
import { AlcoveError, unlessMissing } from './error.ts';
import { otherOwnerOf } from './ownership.ts';
import { type Paths, ROOT_RUNTIME_BASE } from './paths.ts';

/**
 * The mode of a file in the runtime folder: private, with the sticky bit. systemd removes files from /tmp that have not
 * been touched for some days, even while they are in use, but leaves those that have this bit.
 */
export const RUNTIME_FILE_MODE = 0o1600;

const storeIds = new Map<string, string>();

/** Names the data folder in mount sources and in the runtime folder. Every path that leads to the folder gives the same id. */
export function storeId({ data }: Paths): string {
  let id = storeIds.get(data);
  if (id === undefined) {
    id = digest(futureRealPath(data)).slice(0, 12);
    storeIds.set(data, id);
  }
  return id;
}

/** The real path that `path` has, or will have once it is made. */
function futureRealPath(path: string): string {
  return unlessMissing(() => fs.realpathSync.native(path)) ?? join(futureRealPath(dirname(path)), basename(path));
}

/** This data folder's private runtime folder. It is made if it is missing. */
export function runtimeFolder(paths: Paths): string {
  const base = usableBase(paths);
  fs.mkdirSync(base, { recursive: true, mode: 0o700 });
  const stats = fs.lstatSync(base);
  if (!stats.isDirectory() || stats.uid !== process.getuid?.()) {
    throw new AlcoveError('refused', `${base} should be a folder of your own, but is not`, {
      remedy: 'Remove it, or set ALCOVE_RUNTIME to another folder.',
    });
  }
  const folder = join(base, storeId(paths));
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  return folder;
}

/** Root may read another user's store, but must not create that user's ALCOVE_RUNTIME, which would then be root's. */
function usableBase({ runtimeBase, data }: Paths): string {
  if (process.getuid?.() !== 0) return runtimeBase;
  const isRoots = fs.lstatSync(runtimeBase, { throwIfNoEntry: false })?.uid === 0;
  return !isRoots && otherOwnerOf(data) ? ROOT_RUNTIME_BASE : runtimeBase;
}
