// The kernel refuses a path of over 4,096 bytes, but /proc/self/fd/N stands for an open folder at any depth.
import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';

/** In characters of up to three bytes, with room left for one more name. */
export const LONG_PATH = 1000;

/** Linux's O_PATH, which needs no permission to read the folder. */
const ONLY_AS_PATH = 0o10000000;

/** A short name for a folder, good until `fd` is closed. */
export function anchorAt(folder: string): { fd: number; path: string } {
  const fd = fs.openSync(fsPath(folder), ONLY_AS_PATH | fs.constants.O_DIRECTORY);
  return { fd, path: `/proc/self/fd/${fd}` };
}

/** Calls `use` with a path to the same file that the kernel will take, however long `path` is. `use` may be async. */
export function withShortPath<T>(path: string, use: (short: string) => T): T {
  const slash = path.length > LONG_PATH ? path.lastIndexOf('/', LONG_PATH) : -1;
  if (slash < LONG_PATH / 2) return use(path);
  const anchor = anchorAt(path.slice(0, slash));
  let result: T | undefined;
  try {
    result = withShortPath(anchor.path + path.slice(slash), use);
    return result instanceof Promise ? (result.finally(() => fs.closeSync(anchor.fd)) as T) : result;
  } finally {
    if (!(result instanceof Promise)) fs.closeSync(anchor.fd);
  }
}
