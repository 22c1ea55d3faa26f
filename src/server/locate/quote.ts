// How plocate shows a name on a terminal: as it is, unless it holds a quote or something that can't be shown.
import { toBytes } from '../../base/bytes.ts';

const SPECIAL_RUN = /['"\\\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]+/g;
const NOT_UTF8 = /[\udc80-\udcff]/gu;
const ESCAPES: Record<string, string> = {
  "'": "\\'",
  '"': '\\"',
  '\\': '\\\\',
  '\x07': '\\a',
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\v': '\\v',
  '\f': '\\f',
  '\r': '\\r',
};

/** A name that needs it becomes one word for bash: `'it'$'\''s'`. A byte that is not UTF-8 shows as `?`. */
export function quoteForTerminal(path: string): string {
  const quoted = path.replace(SPECIAL_RUN, (run) => `'$'${[...run].map(escaped).join('')}''`).replace(NOT_UTF8, '?');
  return quoted === path ? path : `'${quoted}'`;
}

function escaped(character: string): string {
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, '0')}`;
  return ESCAPES[character] ?? [...toBytes(character)].map(octal).join('');
}
