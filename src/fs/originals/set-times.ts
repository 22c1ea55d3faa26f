import fs from 'node:fs';
import { promisify } from 'node:util';

const BILLION = 1_000_000_000n;

/** For `fs.utimes`, which keeps whole microseconds and takes a negative number, but not a negative text, to mean now. */
export function secondsOf(nanoseconds: bigint): string {
  const microseconds = Number(nanoseconds / 1000n);
  // Aiming at the middle of the microsecond keeps a float's error from tipping it into the one before.
  return String((microseconds + (microseconds % 1e6 === 0 ? 0 : Math.sign(microseconds) / 2)) / 1e6);
}

/** Sets an open file's times. Node can't set nanoseconds, so for the rare time that has any, `touch` adds them. */
export async function setTimes(fd: number, atime: bigint, mtime: bigint): Promise<void> {
  await promisify(fs.futimes)(fd, secondsOf(atime), secondsOf(mtime));
  for (const [flag, time] of [
    ['-a', atime],
    ['-m', mtime],
  ] as const) {
    if (time % 1000n === 0n) continue;
    const size = time < 0n ? -time : time;
    const date = `@${time < 0n ? '-' : ''}${size / BILLION}.${String(size % BILLION).padStart(9, '0')}`;
    const { execFile } = process.getBuiltinModule('node:child_process');
    // BusyBox's touch takes no fraction; the time then stays right to the microsecond.
    await new Promise((done) => execFile('touch', ['-c', flag, '-d', date, `/proc/${process.pid}/fd/${fd}`], done));
  }
}
