import fs from 'node:fs';
import { loadAddon } from './addon.ts';

const LOOK_EVERY_MS = 400;

function isFuseDevice(fd: string): boolean {
  try {
    return fs.readlinkSync(`/proc/self/fd/${fd}`).startsWith('/dev/fuse');
  } catch {
    return false;
  }
}

/** Gives a check that this process still serves its mount: libfuse closes the device once the kernel has hung up. */
export function connectionCheck(): () => boolean {
  const fd = fs.readdirSync('/proc/self/fd').find(isFuseDevice);
  return () => fd !== undefined && isFuseDevice(fd);
}

/** Calls `look` whenever the mount may have left the table, or the connection may have ended. */
export function watchConnection(look: () => void): void {
  const addon = loadAddon();
  if (addon.alcove_watch) addon.alcove_watch(look);
  else setInterval(look, LOOK_EVERY_MS);
}
