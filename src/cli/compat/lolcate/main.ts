import type { DatabaseFiles, LolcateInfo } from '../../../app/compat/lolcate/configure.ts';
import { configuredDatabases, searchDatabases } from '../../../app/compat/lolcate/search.ts';
import { AlcoveError } from '../../../base/error.ts';
import { parseArguments } from '../../arguments.ts';
import type { Context, OptionValues } from '../../command.ts';
import { pathPrinter } from '../../find/match-printer.ts';
import { HELP, type Tool, toolHelp, versionLine } from '../tool.ts';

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

type LolcateOptions = OptionValues<typeof OPTIONS>;

const USAGE = ['lolcate [OPTIONS] [PATTERN…]', 'lolcate --create | --update | --info'];

/** The flags that ask for something other than a search. */
const MODE_FLAGS = ['create', 'update', 'info'] as const;

type Mode = (typeof MODE_FLAGS)[number] | 'search';

export default { run: runLolcate } satisfies Tool;

// A search must start fast, so the other modes load their code when they are used.
async function runLolcate(argv: string[], context: Context): Promise<void> {
  const { terminal } = context;
  const { args: patterns, options } = parseArguments(argv, OPTIONS);
  if (options.help) return terminal.write(toolHelp(USAGE, OPTIONS));
  if (options.version) return terminal.line(versionLine('Lolcate 0.10.0'));
  const mode = chooseMode(patterns, options);
  const database = options.db ?? 'default';
  const databases = options.all ? configuredDatabases(context) : [database];
  switch (mode) {
    case 'create': {
      const { createDatabase } = await import('../../../app/compat/lolcate/configure.ts');
      return printLines(createdLines(database, createDatabase(database, context)), context);
    }
    case 'info': {
      const { readInfo } = await import('../../../app/compat/lolcate/configure.ts');
      return printLines(infoLines(await readInfo(context)), context);
    }
    case 'update': {
      const { updateDatabase } = await import('../../../app/compat/lolcate/update.ts');
      for (const name of databases) {
        await updateDatabase(name, context, () => printLines([`Updating ${name}...`], context));
      }
      return;
    }
    case 'search': {
      const types = options.type?.split(',');
      const search = { databases, patterns, basenames: options.basename, ignoreCase: ignoresCase(options), types };
      const printer = pathPrinter(terminal, '\n', []);
      for await (const matches of searchDatabases(search, context)) printer.print(matches);
    }
  }
}

function ignoresCase(options: LolcateOptions): boolean {
  return options['ignore-case'] || options['case-insensitive'];
}

function chooseMode(patterns: string[], options: LolcateOptions): Mode {
  const [mode, secondMode] = MODE_FLAGS.filter((flag) => options[flag]);
  if (!mode) return 'search';
  const conflictWith = (what: string): AlcoveError => new AlcoveError('usage', `--${mode} can't be used with ${what}`);
  if (secondMode) throw conflictWith(`--${secondMode}`);
  if (patterns.length > 0 || options.basename.length > 0 || ignoresCase(options)) throw conflictWith('a search');
  if (mode !== 'update' && options.all) throw conflictWith('--all');
  if (mode === 'info' && options.db !== undefined) throw conflictWith('--db');
  return mode;
}

function createdLines(name: string, { configFile, ignoresFile }: DatabaseFiles): string[] {
  return [
    `Created database '${name}'.`,
    'Please edit:',
    `- the configuration file: ${configFile}`,
    `- the ignores file: ${ignoresFile}`,
  ];
}

function infoLines({ configFile, databases, types }: LolcateInfo): string[] {
  const databaseLines = databases.flatMap((database) => [
    `  ${database.name}`,
    `    Description:  ${database.description}`,
    `    Config file:  ${database.configFile}`,
    `    Ignores file: ${database.ignoresFile}`,
    `    Data file:    ${database.indexFolder ?? 'none yet'}`,
  ]);
  const typeLines = types.map(([name, regex]) => `  ${name}: ${regex}`);
  return ['Config file:', `  ${configFile}`, '', 'Databases:', ...databaseLines, '', 'File types:', ...typeLines];
}

function printLines(lines: string[], { terminal }: Context): void {
  for (const line of lines) terminal.line(terminal.show(line));
  terminal.flush();
}
