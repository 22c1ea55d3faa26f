import { AlcoveError, type Problem } from '../../base/error.ts';
import { type Matches, patternsOf, type Query } from '../../search/query.ts';
import { Searcher } from '../../search/search.ts';
import { wholeNumber } from '../arguments.ts';
import { defineCommand, type OptionValues } from '../command.ts';
import { sizeCondition, timeCondition } from '../../search/conditions.ts';
import { type MatchPrinter, pathPrinter } from '../find/match-printer.ts';
import type { Terminal } from '../terminal.ts';

const OPTIONS = {
  in: {
    value: 'NAME',
    multiple: true,
    help: 'search this database or catalog, `dvd-*` or `tag:offsite` (default: all)',
  },
  'ignore-case': { short: 'i', help: 'ignore letter case even in a pattern that has a capital' },
  'case-sensitive': { short: 's', help: 'let letter case count even in a pattern that has none' },
  'ignore-accents': { help: 'let `bjork` find `Björk`' },
  basename: { short: 'b', help: 'match the last name of the path only' },
  'fixed-strings': { short: 'F', help: 'the patterns are plain text' },
  glob: { short: 'g', help: 'the patterns are globs, such as `*.conf`' },
  type: {
    short: 't',
    value: 'TYPE',
    multiple: true,
    help: 'only img, video, doc, audio or a FileType; several add up',
  },
  size: {
    value: 'SIZE',
    multiple: true,
    help: 'only files of at least (+1G), at most (-10k) or about (700M) this size',
  },
  newer: { value: 'DATE', help: 'only what was changed since a date (2024-05-01) or within an age (7d)' },
  older: { value: 'DATE', help: 'only what was last changed before that' },
  existing: { short: 'e', help: 'only what exists now, as real paths' },
  limit: { short: 'n', value: 'LIMIT', help: 'stop after this many matches' },
  count: { short: 'c', help: 'print only the number of matches' },
  null: { short: '0', help: 'end each match with NUL, for `xargs -0`' },
  format: { value: 'FORMAT', choices: ['paths', 'long', 'json', 'csv'], help: 'how to print the matches' },
  script: { help: 'print a shell script that runs a command on each match' },
  fzf: { help: 'pick from the matches with fzf' },
} as const;

type Options = OptionValues<typeof OPTIONS>;

const EXCLUSIVE = [
  ['fixed-strings', 'glob'],
  ['ignore-case', 'case-sensitive'],
  ['count', 'format', 'script'],
  ['null', 'script'],
] as const;

export default defineCommand({
  summary: 'Search the databases and catalogs by name',
  usage: '[PATTERN…]',
  arity: [0, Infinity],
  description:
    'Patterns are regexes, all of which must match the path. Letter case counts only in one that has a capital.\n' +
    "A database's match is an absolute path, and a catalog's is NAME:path. Exits 1 on no match, and 2 on an error.",
  examples: [
    'alcove find beatles -t audio',
    "alcove find -g '*.iso' --in 'dvd-*' --size +1G",
    "alcove find -0e '\\.bak$' | xargs -0 ls -l",
  ],
  options: OPTIONS,
  errorExit: 2,
  async run(patterns, options, { paths, terminal }) {
    for (const names of EXCLUSIVE) {
      const [first, second] = names.filter((name) => options[name]);
      if (second) throw new AlcoveError('usage', `--${first} and --${second} do not go together`);
    }
    let failed = false;
    const query = queryOf(patterns, options, (problem) => {
      failed = true;
      terminal.error(problem);
    });
    const searcher = new Searcher(paths);
    const indexes = searcher.indexes(query);
    if (indexes.length === 0 && !failed) {
      const remedy = 'Add one: `alcove add database home ~`.';
      throw new AlcoveError('not-found', 'there is no database or catalog to search', { remedy });
    }
    const found = await narrowed(query, options, (each) => searcher.search(each, indexes));
    const printer = options.count ? undefined : await printerFor(query, options, terminal);
    let count = 0;
    for await (const matches of found) {
      count += matches.count;
      printer?.print(matches);
    }
    printer?.end?.();
    if (options.count) terminal.line(String(count));
    const globLike = query.syntax === 'regex' && patterns.find((pattern) => /[^.\])]\*(\.\w+)?$/.test(pattern));
    if (count === 0 && globLike) terminal.note(`"${globLike}" was read as a regex. For a glob, add -g.`);
    return failed ? 2 : count > 0 ? 0 : 1;
  },
});

function queryOf(patterns: string[], options: Options, onProblem: (problem: Problem) => void): Query {
  const query: Query = {
    in: options.in,
    patterns,
    syntax: options.glob ? 'glob' : options['fixed-strings'] ? 'fixed' : 'regex',
    ignoreCase: options['ignore-case'] || (options['case-sensitive'] ? false : undefined),
    ignoreAccents: options['ignore-accents'],
    basename: options.basename,
    type: options.type.flatMap((types) => types.split(',')),
    limit: options.limit === undefined ? undefined : wholeNumber('--limit', options.limit, 1),
    onProblem,
  };
  return { ...query, patterns: patternsOf(query) };
}

/** The search, and after it whatever the options add. Those parts are loaded only if they are used. */
async function narrowed(
  query: Query,
  options: Options,
  search: (query: Query) => AsyncIterable<Matches>,
): Promise<AsyncIterable<Matches>> {
  const conditions = options.size.map(sizeCondition);
  if (options.newer !== undefined) conditions.push(timeCondition('--newer', options.newer, Date.now()));
  if (options.older !== undefined) conditions.push(timeCondition('--older', options.older, Date.now()));
  const details = conditions.length > 0 || (options.format ?? 'paths') !== 'paths';
  let found = search(query);
  if (details || options.existing) {
    const { refine } = await import('../find/refine.ts');
    const refinement = { existing: options.existing, details, conditions, limit: query.limit ?? Infinity };
    found = refine(search({ ...query, details, limit: undefined }), refinement);
  }
  return options.fzf ? (await import('../find/pick.ts')).pickWithFzf(found) : found;
}

async function printerFor(query: Query, options: Options, terminal: Terminal): Promise<MatchPrinter> {
  const ending = options.null ? '\0' : '\n';
  if (options.script) return (await import('../find/script-printer.ts')).scriptPrinter(terminal);
  if ((options.format ?? 'paths') === 'paths') return pathPrinter(terminal, ending, patternsOf(query));
  const printer = await (await import('../entries/entry-printer.ts')).entryPrinter(options.format!, terminal, ending);
  return { print: ({ index, entries }) => printer.print(index, entries), end: () => printer.end() };
}
