import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Paths } from '../base/paths.ts';
import { runtimeFolder } from '../base/runtime-folder.ts';

const MAX_SOCKET_PATH = 107;

const folders = new Map<string, number>();

export function socketFile(paths: Paths, id: string): string {
  return join(runtimeFolder(paths), `${id}.sock`);
}

/** Holds the id of the process that listens on the socket. */
export function pidFile(paths: Paths, id: string): string {
  return join(runtimeFolder(paths), `${id}.pid`);
}

/** What to bind or connect to. Node cuts a long path short without a word, so that goes through its folder's descriptor. */
export function socketAddress(file: string): string {
  if (Buffer.byteLength(file) <= MAX_SOCKET_PATH) return file;
  const folder = dirname(file);
  if (!folders.has(folder)) folders.set(folder, fs.openSync(folder, 'r'));
  return `/proc/self/fd/${folders.get(folder)}/${basename(file)}`;
}
