import fs from 'node:fs';
import { fromBytes } from '../../../base/bytes.ts';
import { codeOf } from '../../../base/error.ts';
import type { Terminal } from '../../terminal.ts';

/** Undefined at the end of the input. It reads a byte at a time, so as to leave the next answer where it is. */
export function ask(prompt: string, terminal: Terminal): string | undefined {
  terminal.write(terminal.show(prompt));
  terminal.flush();
  const bytes: number[] = [];
  for (const byte = Buffer.alloc(1); ;) {
    try {
      const ended = fs.readSync(0, byte) === 0;
      if (ended && bytes.length === 0) return undefined;
      if (ended || byte[0] === 10) return fromBytes(Buffer.from(bytes)).trim();
      bytes.push(byte[0]!);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') return undefined;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
  }
}

export function confirm(question: string, terminal: Terminal): boolean {
  return /^y(es)?$/i.test(ask(`${question} [y|N] ? `, terminal) ?? '');
}
