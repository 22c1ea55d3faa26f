import fs from 'node:fs';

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
