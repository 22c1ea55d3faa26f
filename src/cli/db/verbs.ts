// The verbs of `alcove db` and `peek db`. They differ only in the lines that Peek prints around the records.
import {
  addRecord,
  type FacetRecord,
  hasKeyFrom,
  importRecords,
  keysOf,
  recordsOf,
  recordsUnder,
  removeRecord,
  removeUnder,
  restoreImported,
  slicesUnder,
} from '../../app/facets/records.ts';
import { AlcoveError } from '../../base/error.ts';
import { counted } from '../../base/quantities.ts';
import { didYouMean } from '../../base/suggest.ts';
import { checkArity } from '../arguments.ts';
import type { Context } from '../command.ts';

/** Prints the lines that only `peek db` has. */
export interface PeekPrinter {
  /** The line before the records. In a search by prefix, Peek also counts any later key as found. */
  found(isFound: boolean): void;
  line(text: string): void;
}

export interface Verb {
  /** The arguments. Those that may be left out are in brackets. */
  usage: string;
  /** What Peek says if an argument is missing. */
  missing?: string;
  run(args: string[], context: Context, peek?: PeekPrinter): Promise<void> | void;
}

function printLine({ terminal }: Context, text: string): void {
  terminal.line(terminal.show(text));
}

function printRecords(context: Context, records: Iterable<FacetRecord>): void {
  for (const [key, value] of records) printLine(context, `Data: ${key} --- ${value}`);
}

function isEmpty(records: Iterable<FacetRecord>): boolean {
  const [first] = records;
  return first === undefined;
}

export const VERBS: Record<string, Verb> = {
  get: {
    usage: '[KEY]',
    run([key], context, peek) {
      peek?.found(!isEmpty(recordsOf(context.paths, key)));
      printRecords(context, recordsOf(context.paths, key));
    },
  },
  getpre: {
    usage: 'PREFIX',
    missing: 'Get prefix command requires prefix',
    run([prefix = ''], context, peek) {
      peek?.found(hasKeyFrom(context.paths, prefix));
      printRecords(context, recordsUnder(context.paths, prefix));
    },
  },
  getsli: {
    usage: 'PREFIX',
    missing: 'Get slice command requires prefix',
    run([prefix = ''], context, peek) {
      peek?.found(hasKeyFrom(context.paths, prefix));
      for (const slice of slicesUnder(context.paths, prefix)) printLine(context, slice);
    },
  },
  getkeys: {
    usage: 'VALUE',
    missing: 'Keys command requires value',
    run([value = ''], context, peek) {
      peek?.found(hasKeyFrom(context.paths, ''));
      for (const key of keysOf(context.paths, value)) printLine(context, `Data: ${key}`);
    },
  },
  put: {
    usage: 'KEY VALUE',
    missing: 'Put command requires key and value',
    run([key = '', value = ''], context, peek) {
      peek?.line(`Putting: ${key} --- ${value}`);
      return addRecord(context, key, value);
    },
  },
  del: {
    usage: 'KEY [VALUE]',
    missing: 'Delete command requires key',
    run([key = '', value], context, peek) {
      peek?.line(`Deleting: ${key} --- ${value ?? '(null)'}`);
      return removeRecord(context, key, value);
    },
  },
  delpre: {
    usage: 'PREFIX',
    missing: 'Get prefix command requires prefix',
    async run([prefix = ''], context, peek) {
      // The records are printed only after they are deleted, since a closed pipe ends the command.
      const deleted = await removeUnder(context, prefix);
      peek?.found(deleted.length > 0 || hasKeyFrom(context.paths, prefix));
      printRecords(context, deleted);
    },
  },
  restore: {
    usage: 'PREFIX',
    async run([prefix = ''], context) {
      const count = await restoreImported(context, prefix);
      context.terminal.note(`${counted(count, 'record')} restored.`);
    },
  },
  import: {
    usage: 'COLLECTION FILE',
    missing: 'Import command requires core name and filename',
    run([collection = '', file = ''], context, peek) {
      return peek ? importAsPeek(collection, file, context, peek) : importFile(collection, file, {}, context);
    },
  },
};

interface ImportFlags {
  encoding?: string;
  key?: string;
}

async function importFile(collection: string, file: string, flags: ImportFlags, context: Context): Promise<void> {
  const { records, rows } = await importRecords(context, collection, file, { ...flags, facets: 'suited' });
  context.terminal.note(`${counted(records, 'record')} from ${counted(rows, 'row')}.`);
}

/** `db` gets its arguments unparsed, since a name may start with a dash. So only these two words count as flags. */
function importWithFlags(args: string[], context: Context): Promise<void> {
  const flags: ImportFlags = {};
  const operands: string[] = [];
  const rest = args.values();
  for (const arg of rest) {
    const [, flag, attached] = /^--(encoding|key)(?:=(.*))?$/s.exec(arg) ?? [];
    if (flag !== 'encoding' && flag !== 'key') {
      operands.push(arg);
      continue;
    }
    flags[flag] = attached ?? rest.next().value;
    if (!flags[flag]) throw new AlcoveError('usage', `--${flag} needs a value`);
  }
  checkArity(operands, [2, 2], 'alcove db import COLLECTION FILE [--encoding NAME] [--key COLUMN]');
  const [collection = '', file = ''] = operands;
  return importFile(collection, file, flags, context);
}

/** Peek takes every column as a facet, and prints all that it reads. */
async function importAsPeek(collection: string, file: string, context: Context, peek: PeekPrinter): Promise<void> {
  peek.line(`Importing data for core: ${collection}`);
  peek.line(`Opening ${file}`);
  // These are printed only after the import, since a closed pipe ends the command.
  const lines: string[] = [];
  const listener = {
    header(titles: string[]): void {
      for (const title of titles) lines.push(`Header: ${title}`);
    },
    row(name: string, values: [string, string][]): void {
      lines.push(name);
      for (const [title, value] of values) {
        if (value.trim()) lines.push(` - ${title}: ${value.trim()}`);
      }
    },
  };
  await importRecords(context, collection, file, { facets: 'all', listener });
  for (const line of lines) peek.line(line);
}

/** The least and the most arguments of a verb. */
export function arityOf({ usage }: Verb): [number, number] {
  const words = usage.split(' ');
  return [words.filter((word) => !word.startsWith('[')).length, words.length];
}

export function verbNamed(name: string): Verb | undefined {
  return Object.hasOwn(VERBS, name) ? VERBS[name] : undefined;
}

export function runVerb([name = '', ...args]: string[], context: Context): Promise<void> | void {
  const verb = verbNamed(name);
  if (!verb) {
    throw new AlcoveError('usage', `"${name}" is not a verb of db`, { remedy: didYouMean(name, Object.keys(VERBS)) });
  }
  if (name === 'import' && args.length > 2) return importWithFlags(args, context);
  checkArity(args, arityOf(verb), `alcove db ${name} ${verb.usage}`);
  return verb.run(args, context);
}
