import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Paths } from '../base/paths.ts';
import { runtimeFolder } from '../base/runtime-folder.ts';

const MAX_SOCKET_PATH = 107;

const openFolders = new Map<string, number>();

export function socketFile(paths: Paths, id: string): string {
  return join(runtimeFolder(paths), `${id}.sock`);
}

/** Holds the id of the process that listens on the socket. */
export function pidFile(paths: Paths, id: string): string {
  return join(runtimeFolder(paths), `${id}.pid`);
}

/**
 * What to bind or connect to. Node silently cuts a long socket path short, so a long one is reached through a
 * descriptor of its folder.
 */
export function socketAddress(file: string): string {
  if (Buffer.byteLength(file) <= MAX_SOCKET_PATH) return file;
  return `/proc/self/fd/${descriptorOf(dirname(file))}/${basename(file)}`;
}

function descriptorOf(folder: string): number {
  const known = openFolders.get(folder);
  // The folder may have been deleted and made again since it was opened.
  if (known !== undefined && fs.fstatSync(known).ino === fs.statSync(folder).ino) return known;
  // The old descriptor stays open: a server that was bound through it still uses its number.
  const fd = fs.openSync(folder, 'r');
  openFolders.set(folder, fd);
  return fd;
}
