// A question on standard output, and its answer from standard input.
import fs from 'node:fs';
import { fromBytes } from '../base/bytes.ts';
import { codeOf } from '../base/error.ts';
import { sleepSync } from '../base/sleep-sync.ts';
import type { Terminal } from './terminal.ts';

const NEWLINE = 0x0a;
const RETRY_MS = 20;

/** Undefined at the end of the input. It reads a byte at a time, so that it does not take the next answer too. */
export function ask(prompt: string, terminal: Terminal): string | undefined {
  terminal.write(terminal.show(prompt));
  terminal.flush();
  const bytes: number[] = [];
  try {
    let byte = readByte();
    if (byte === undefined) return undefined;
    while (byte !== undefined && byte !== NEWLINE) {
      bytes.push(byte);
      byte = readByte();
    }
  } catch {
    // Standard input is closed or can't be read, which counts as its end.
    return undefined;
  }
  return fromBytes(Buffer.from(bytes)).trim();
}

function readByte(): number | undefined {
  const buffer = Buffer.alloc(1);
  while (true) {
    try {
      return fs.readSync(0, buffer) === 0 ? undefined : buffer[0];
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      // Another program has made the input non-blocking. This sleeps before the next try.
      sleepSync(RETRY_MS);
    }
  }
}
