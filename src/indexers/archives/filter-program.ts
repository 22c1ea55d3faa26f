import { spawn } from 'node:child_process';
import fs from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { AlcoveError, codeOf } from '../../base/error.ts';

const POLL_MS = 250;
/** Some damaged archives send bsdtar into an endless loop. This is five seconds of CPU time, in the kernel's ticks. */
const MAX_IDLE_TICKS = 500;

/**
 * What a program prints when a file is its standard input. It never sees the file's name, which need not be text.
 * `onRead` is told how far the program has read. It is called only while there is progress, so a hung disk is noticed.
 */
export async function* filterThrough(
  [program, ...args]: readonly [string, ...string[]],
  file: FileHandle,
  onRead: (position: number) => void,
): AsyncGenerator<Buffer> {
  const child = spawn(program, args, {
    stdio: [file.fd, 'pipe', 'pipe'],
    env: { PATH: process.env.PATH, TZ: process.env.TZ, LC_ALL: 'C.UTF-8' },
  });
  let errorText = '';
  child.stderr!.on('data', (text: Buffer) => {
    errorText = (errorText + text.toString()).slice(0, 1000);
  });
  const ended = new Promise<Error | number | null>((resolve) => child.on('error', resolve).on('close', resolve));
  let position = 0;
  let hasPrinted = false;
  let ticksAtProgress = 0;
  let isLooping = false;
  const watch = setInterval(() => {
    // The child shares this process's offset in the file.
    const info = fs.readFileSync(`/proc/self/fdinfo/${file.fd}`, 'latin1');
    const offset = Number(/^pos:\s*(\d+)/.exec(info)?.[1]);
    const ticks = cpuTicksOf(child.pid);
    if (offset !== position || hasPrinted) ticksAtProgress = ticks;
    hasPrinted = false;
    if (ticks - ticksAtProgress > MAX_IDLE_TICKS) {
      isLooping = true;
      child.kill('SIGKILL');
    }
    if (offset === position) return;
    position = offset;
    onRead(position);
  }, POLL_MS);
  try {
    for await (const chunk of child.stdout!) {
      hasPrinted = true;
      onRead(position);
      yield chunk as Buffer;
    }
    const outcome = await ended;
    if (isLooping) throw new AlcoveError('limit', `${program} gets no further with it`);
    if (codeOf(outcome) === 'ENOENT')
      throw new AlcoveError('no-program', `it needs ${program}, which is not installed`);
    if (outcome instanceof Error) throw outcome;
    if (errorText.includes('Input/output error'))
      throw Object.assign(new Error(errorText), { code: 'EIO', syscall: 'read' });
    if (/encrypt|passphrase/i.test(errorText)) throw new AlcoveError('refused', 'it is encrypted');
    // gzip ends with 2 after a mere warning, such as that of bytes after the end.
    const hasSucceeded = outcome === 0 || (program === 'gzip' && outcome === 2);
    if (!hasSucceeded || errorText) {
      // bsdtar's messages do not tell these two cases apart.
      if (program === 'bsdtar') throw new AlcoveError('damaged', 'it is damaged or encrypted');
      throw new Error(errorText.trim().split('\n')[0] || `${program} failed`);
    }
  } finally {
    clearInterval(watch);
    child.kill('SIGKILL');
  }
}

/** The CPU time that a process has used, or 0 once it has ended. Waiting for a slow disk uses none. */
function cpuTicksOf(pid: number | undefined): number {
  try {
    const stat = fs.readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return Number(fields[11]) + Number(fields[12]);
  } catch {
    return 0;
  }
}
