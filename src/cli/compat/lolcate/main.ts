import fs from 'node:fs';
import { join } from 'node:path';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError } from '../../../base/error.ts';
import { FIRST_TYPES, lolcateNames, readLolcateDatabase, readLolcateTypes } from '../../../formats/lolcate/config.ts';
import { lolcateFolder } from '../../../formats/lolcate/spec.ts';
import { translateRegex } from '../../../formats/rust-regex/translate.ts';
import { Searcher } from '../../../search/search.ts';
import { readIndex, type StoredIndex } from '../../../store/indexes.ts';
import { parseArguments } from '../../arguments.ts';
import type { Context, OptionValues } from '../../command.ts';
import { pathPrinter } from '../../find/match-printer.ts';
import { HELP, type Tool, toolHelp, versionLine } from '../tool.ts';
import { counterpartOf, madeByAlias, noSuchDatabase } from './counterpart.ts';

const OPTIONS = {
  db: { value: 'NAME', help: 'the database (default: default)' },
  all: { help: 'search or update every database' },
  type: { value: 'A,B', help: 'only paths of these types' },
  'ignore-case': { short: 'i', help: 'ignore case, even in a pattern with capitals' },
  'case-insensitive': { help: '' },
  basename: { short: 'b', value: 'PATTERN', multiple: true, help: 'match the last name of the path' },
  create: { help: "write a new database's configuration" },
  update: { help: 'index the folders again' },
  info: { help: 'list the databases, their files and the types' },
  version: { short: 'V', help: 'show the version' },
  ...HELP,
} as const;

type Options = OptionValues<typeof OPTIONS>;

/** Told that a pattern is plain text, the searcher has no regex to analyse. */
const PLAIN = /^[^\\^$.*+?()[\]{}|]+$/;

const USAGE = ['lolcate [OPTIONS] [PATTERN…]', 'lolcate --create | --update | --info'];

export default {
  async run(argv, context) {
    const { terminal, paths } = context;
    const { args, options } = parseArguments(argv, OPTIONS);
    if (options.help) return terminal.write(toolHelp(USAGE, OPTIONS));
    if (options.version) return terminal.line(versionLine('Lolcate 0.10.0'));
    const mode = modeOf(args, options);
    const names = options.all ? lolcateNames(lolcateFolder(paths)) : [options.db ?? 'default'];
    if (mode === 'create') return (await import('./configure.ts')).create(names[0]!, context);
    if (mode === 'info') return (await import('./configure.ts')).info(context);
    if (mode === 'update') return (await import('./update.ts')).update(names, context);
    return query(names, args, options, context);
  },
} satisfies Tool;

function modeOf(patterns: string[], options: Options): 'create' | 'update' | 'info' | undefined {
  const [mode, other] = (['create', 'update', 'info'] as const).filter((each) => options[each]);
  const searches =
    patterns.length + options.basename.length > 0 || options['ignore-case'] || options['case-insensitive'];
  const clash =
    (other && `--${other}`) ??
    [
      searches && 'a search',
      mode !== 'update' && options.all && '--all',
      mode === 'info' && options.db !== undefined && '--db',
    ].find(Boolean);
  if (mode && clash) throw new AlcoveError('usage', `--${mode} can't be used with ${clash}`);
  return mode;
}

async function query(names: string[], texts: string[], options: Options, context: Context): Promise<void> {
  const { paths, terminal } = context;
  const ignoresCase = (text: string): boolean =>
    options['ignore-case'] || options['case-insensitive'] || !/[A-Z]/.test(text);
  const patterns = [
    ...texts.map((text) => ({ regex: regexOf(text, ignoresCase(text)), literal: PLAIN.test(text) ? text : undefined })),
    ...options.basename.map((text) => regexOf(`/[^/]*${text}[^/]*$`, ignoresCase(text))),
  ];
  const type: RegExp[] = [];
  if (options.type !== undefined) {
    const types = (await readLolcateTypes(lolcateFolder(paths))) ?? new Map(Object.entries(FIRST_TYPES));
    for (const name of options.type.split(',')) {
      if (types.has(name)) type.push(regexOf(types.get(name)!, false));
      else terminal.warn(`no type is named "${name}"`);
    }
  }
  const indexes: StoredIndex[] = [];
  for (const name of names) indexes.push(await indexOf(name, context));
  const printer = pathPrinter(terminal, '\n', []);
  for await (const matches of new Searcher(paths).search({ patterns, type }, indexes)) printer.print(matches);
}

function regexOf(text: string, ignoreCase: boolean): RegExp {
  const translation = translateRegex(text, ignoreCase);
  // JavaScript would try a leading ".*" afresh from every character.
  return new RegExp(translation.source.replace(/^\.\*(?![?{])/, ''), translation.ignoreCase ? 'isu' : 'su');
}

async function indexOf(name: string, context: Context): Promise<StoredIndex> {
  const { paths } = context;
  const folder = lolcateFolder(paths);
  const stored = (own: string): StoredIndex | undefined => readIndex(paths, { kind: 'Database', name: own });
  const file = join(folder, name, 'config.toml');
  if (!fs.existsSync(fsPath(file))) {
    // lolcate's files may have been deleted after an import.
    const index = stored(name);
    if (index) return index;
    throw noSuchDatabase(name);
  }
  const lookUp = async (): Promise<string> => {
    const database = await readLolcateDatabase(folder, name);
    return counterpartOf(paths, database)?.name ?? (await import('./update.ts')).adopt(database, context);
  };
  // Loading the TOML parser takes as long as a search.
  const index = stored(madeByAlias(paths, { file })?.name ?? (await lookUp()));
  if (index?.scans[0]) return index;
  throw new AlcoveError('not-found', `the database "${name}" is empty`, { remedy: '`lolcate --update` fills it.' });
}
