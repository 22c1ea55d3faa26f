// catcli's questions, asked on standard output and answered on standard input.
import fs from 'node:fs';
import type { Dialog } from '../../../app/compat/catcli/change.ts';
import { fromBytes } from '../../../base/bytes.ts';
import { codeOf } from '../../../base/error.ts';
import type { Context } from '../../command.ts';
import { runEditor } from '../../editing/editor.ts';
import type { Terminal } from '../../terminal.ts';
import type { CatcliOptions } from './options.ts';

const NEWLINE = 0x0a;
const RETRY_MS = 20;

export function terminalDialog(options: CatcliOptions, { terminal, env }: Context): Dialog {
  return {
    mayOverwrite: (storage) => confirm(`Overwrite storage "${storage}"`, terminal),
    maySave() {
      if (options.force || confirm(`Update catalog "${options.catalog}"`, terminal)) return true;
      terminal.line('Catalog not saved');
      return false;
    },
    scanned: ({ entries, isUpdate }) => terminal.line(`${isUpdate ? 'Updated' : 'Indexed'} ${entries} file(s)`),
    editFile: (file) => runEditor(file, { EDITOR: env.EDITOR || 'vim' }),
  };
}

function confirm(question: string, terminal: Terminal): boolean {
  return /^y(es)?$/i.test(ask(`${question} [y|N] ? `, terminal) ?? '');
}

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
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}
