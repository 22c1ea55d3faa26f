// Reads a settings file that is really a shell script. Only its assignments count, and nothing in it is run.
import { fileLines } from './text-file.ts';

export interface ShellVariable {
  value: string;
  file: string;
  line: number;
}

/** Variables that repeat each other could otherwise double in length at every line. */
const MAX_VALUE_LENGTH = 4096;

/** A shell allows no space around the `=`, but whoever typed one meant an assignment. */
const ASSIGNMENT = /^\s*(?:export\s+)?([A-Za-z_]\w*)\s*=\s*(.*)$/;
/** The pieces of the first word: in single quotes, in double quotes, or bare. */
const PIECE = /'([^']*)'|"([^"]*)"|([^\s;'"]+)/gy;
const REFERENCE = /\$\{(\w+)\}|\$(\w+)/g;

/** Adds the file's assignments to `variables`, whose earlier values they may use and replace. */
export function readShellVariables(file: string, variables: Map<string, ShellVariable>): void {
  let line = 0;
  for (const batch of fileLines(file)) {
    for (const text of batch) {
      line++;
      const [, name, rest = ''] = ASSIGNMENT.exec(text.slice(0, MAX_VALUE_LENGTH)) ?? [];
      if (name !== undefined) variables.set(name, { value: firstWord(rest, variables), file, line });
    }
  }
}

function firstWord(text: string, variables: ReadonlyMap<string, ShellVariable>): string {
  if (text.startsWith('#')) return '';
  const valueOf = (_match: string, braced?: string, bare?: string): string =>
    variables.get(braced ?? bare ?? '')?.value ?? '';
  const pieces = [...text.matchAll(PIECE)].map(
    ([, literal, quoted, bare]) => literal ?? (quoted ?? bare ?? '').replace(REFERENCE, valueOf),
  );
  return pieces.join('').slice(0, MAX_VALUE_LENGTH);
}
