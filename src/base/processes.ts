import { readFileSync } from 'node:fs';

/** Whether a process exists and has not ended. A zombie has ended, though a container's init may never reap it. */
export function isRunning(pid: number): boolean {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    // The state follows the program's name, which is in brackets and may hold any character.
    const state = stat[stat.lastIndexOf(')') + 2];
    return state !== 'Z';
  } catch {
    return false;
  }
}

/** Differs after every reboot. */
export function bootId(): string {
  return readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim();
}
