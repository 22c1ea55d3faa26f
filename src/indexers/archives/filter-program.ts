import { spawn } from 'node:child_process';
import fs from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { AlcoveError, codeOf } from '../../base/error.ts';

const LOOK_EVERY_MS = 250;

/**
 * What a program prints when a file is its standard input. It never sees the file's name, which need not be text.
 * `onRead` hears how far it has read, but only while it gets on: a disk that hangs must look like one.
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
  let complaint = '';
  child.stderr!.on('data', (text: Buffer) => (complaint = (complaint + text.toString()).slice(0, 1000)));
  const ended = new Promise<Error | number | null>((resolve) => child.on('error', resolve).on('close', resolve));
  let position = 0;
  const watch = setInterval(() => {
    // The child shares this process's offset in the file.
    const now = Number(/^pos:\s*(\d+)/.exec(fs.readFileSync(`/proc/self/fdinfo/${file.fd}`, 'latin1'))?.[1]);
    if (now !== position) onRead((position = now));
  }, LOOK_EVERY_MS);
  try {
    for await (const chunk of child.stdout!) {
      onRead(position);
      yield chunk as Buffer;
    }
    const outcome = await ended;
    if (codeOf(outcome) === 'ENOENT')
      throw new AlcoveError('no-program', `it needs ${program}, which is not installed`);
    if (outcome instanceof Error) throw outcome;
    if (complaint.includes('Input/output error'))
      throw Object.assign(new Error(complaint), { code: 'EIO', syscall: 'read' });
    if (/encrypt|passphrase/i.test(complaint)) throw new AlcoveError('refused', 'it is encrypted');
    if (outcome !== 0 || complaint) {
      // It gives the same vague complaints for both.
      if (program === 'bsdtar') throw new AlcoveError('damaged', 'it is damaged or encrypted');
      throw new Error(complaint.trim().split('\n')[0] || `${program} failed`);
    }
  } finally {
    clearInterval(watch);
    child.kill('SIGKILL');
  }
}
