// Reads a command line as plocate does: flags may be joined, may follow the patterns, and long ones may be shortened.
import { AlcoveError } from '../../base/error.ts';
import type { Syntax } from './patterns.ts';

export interface LocateArguments {
  patterns: string[];
  syntax: Syntax;
  /** Selectors of indexes. Empty for all. */
  databases: string[];
  limit?: number;
  basename?: boolean;
  count?: boolean;
  existing?: boolean;
  ignoreCase?: boolean;
  literal?: boolean;
  null?: boolean;
  /** Print this in place of a search. */
  show?: 'help' | 'version';
}

interface Flag {
  long: string;
  /** Each of these letters stands for the flag. */
  letters: string;
  /** The name of its value, if it takes one. */
  value?: string;
  help: string;
  apply(parsed: LocateArguments, value: string): void;
}

const sets =
  (values: Partial<LocateArguments>): Flag['apply'] =>
  (parsed) =>
    Object.assign(parsed, values);

const FLAGS: Flag[] = [
  { long: 'all', letters: 'A', help: 'all patterns must match, as they always do', apply: sets({}) },
  { long: 'basename', letters: 'b', help: 'match the last name of the path only', apply: sets({ basename: true }) },
  { long: 'count', letters: 'c', help: 'print only the number of matches', apply: sets({ count: true }) },
  {
    long: 'database',
    letters: 'd',
    value: 'NAME',
    help: 'search this database or catalog (default: all)',
    apply: (parsed, name) => parsed.databases.push(name),
  },
  { long: 'existing', letters: 'e', help: 'only what exists now', apply: sets({ existing: true }) },
  { long: 'ignore-case', letters: 'i', help: 'ignore letter case', apply: sets({ ignoreCase: true }) },
  { long: 'limit', letters: 'ln', value: 'LIMIT', help: 'stop after this many matches', apply: setLimit },
  { long: 'literal', letters: 'N', help: 'quote no name, even on a terminal', apply: sets({ literal: true }) },
  { long: 'null', letters: '0', help: 'end each match with NUL, for `xargs -0`', apply: sets({ null: true }) },
  { long: 'regexp', letters: 'r', help: 'the patterns are POSIX basic regexes', apply: setBasic },
  { long: 'regex', letters: '', help: 'the patterns are POSIX extended regexes', apply: sets({ syntax: 'extended' }) },
  { long: 'wholename', letters: 'w', help: 'match the whole path (the default)', apply: sets({ basename: false }) },
  { long: 'help', letters: 'h', help: 'show this help', apply: sets({ show: 'help' }) },
  { long: 'version', letters: 'V', help: 'show the version', apply: sets({ show: 'version' }) },
];

function setLimit(parsed: LocateArguments, text: string): void {
  parsed.limit = Number.parseInt(text, 10);
  if (!(parsed.limit > 0)) throw usage(`the limit must be a number from 1 up, not "${text}"`);
}

/** `--regex` wins over `--regexp`, in either order. */
function setBasic(parsed: LocateArguments): void {
  if (parsed.syntax !== 'extended') parsed.syntax = 'basic';
}

export function parseLocateArguments(argv: readonly string[]): LocateArguments {
  const parsed: LocateArguments = { patterns: [], syntax: 'plain', databases: [] };
  const rest = [...argv];
  const apply = (flag: Flag, attached: string | undefined): void => {
    if (!flag.value && attached !== undefined) throw usage(`--${flag.long} takes no value`);
    const value = flag.value ? (attached ?? rest.shift()) : '';
    if (value === undefined) throw usage(`--${flag.long} needs a value`);
    flag.apply(parsed, value);
  };
  for (let word = rest.shift(); word !== undefined && !parsed.show; word = rest.shift()) {
    if (word === '--') {
      parsed.patterns.push(...rest.splice(0));
    } else if (word.startsWith('--')) {
      const [, name = '', attached] = /^--([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
      apply(longFlag(name), attached);
    } else if (word.startsWith('-') && word !== '-') {
      const letters = [...word.slice(1)];
      for (let letter = letters.shift(); letter !== undefined; letter = letters.shift()) {
        const flag = shortFlag(letter);
        apply(flag, flag.value && letters.length > 0 ? letters.splice(0).join('') : undefined);
      }
    } else {
      parsed.patterns.push(word);
    }
  }
  if (parsed.patterns.length === 0 && !parsed.show) throw usage('there is no pattern to search for');
  return parsed;
}

function shortFlag(letter: string): Flag {
  const flag = FLAGS.find(({ letters }) => letters.includes(letter));
  if (!flag) throw usage(`unknown option -${letter}`);
  return flag;
}

function longFlag(name: string): Flag {
  const exact = FLAGS.find(({ long }) => long === name);
  const [first, second] = exact ? [exact] : FLAGS.filter(({ long }) => long.startsWith(name));
  if (!first) throw usage(`unknown option --${name}`);
  if (second) throw usage(`--${name} could be --${first.long} or --${second.long}`);
  return first;
}

function usage(message: string): AlcoveError {
  return new AlcoveError('usage', message, { remedy: 'See `alcove-locate --help`.' });
}

export function locateHelp(): string {
  const rows = FLAGS.map(({ long, letters, value = '', help }) => {
    const short = letters ? `-${letters.charAt(0)},` : '   ';
    return `  ${short} ${`--${long} ${value}`.padEnd(17)} ${help}`;
  });
  return `Usage: alcove-locate [OPTION]... PATTERN...

Prints the paths in Alcove's indexes that match all the patterns. A pattern is text that the path contains.
One with *, ? or [ is a glob, which must match the whole path. Exits 1 on no match, and on an error.

${rows.join('\n')}
`;
}
