import { find, type Found } from '../../app/search/find.ts';
import { AlcoveError } from '../../base/error.ts';
import { wholeNumber } from '../arguments.ts';
import { defineCommand, type OptionValues } from '../command.ts';
import { type MatchPrinter, pathPrinter } from '../find/match-printer.ts';
import type { Terminal } from '../terminal.ts';

const OPTIONS = {
  in: {
    value: 'NAME[:PATH]',
    multiple: true,
    help: 'search this database or catalog, `dvd-*` or `tag:offsite`, or one folder in it (default: all)',
  },
  'ignore-case': { short: 'i', help: 'ignore letter case even in a pattern that has a capital' },
  'case-sensitive': { short: 's', help: 'let letter case count even in a pattern that has none' },
  'ignore-accents': { help: 'let `bjork` find `Björk`, and `strasse` find `Straße`' },
  basename: { short: 'b', help: 'match the last name of the path only' },
  'fixed-strings': { short: 'F', help: 'the patterns are plain text' },
  glob: { short: 'g', help: 'the patterns are globs, such as `*.conf`' },
  exclude: { value: 'PATTERN', multiple: true, help: 'leave out the paths that match this pattern' },
  type: {
    short: 't',
    value: 'TYPE',
    multiple: true,
    help: 'only img, video, doc, audio, archive, file, dir or a FileType; several add up',
  },
  where: {
    value: 'CONDITIONS',
    multiple: true,
    help: 'only what meets conditions such as `genre:jazz year:1955..1965 -ext:mp3`',
  },
  size: {
    value: 'SIZE',
    multiple: true,
    help: 'only files of at least (+1G), at most (-10k) or about (700M) this size',
  },
  newer: { value: 'DATE', help: 'only what was changed since a date (2024-05-01) or within an age (7d, 6mo, 1y)' },
  older: { value: 'DATE', help: 'only what was last changed before that' },
  existing: { short: 'e', help: 'only what exists now, as real paths' },
  sort: {
    value: 'FIELD[-]',
    multiple: true,
    help: 'sort by name, path, size, modified or any other field; `size-` puts the largest first',
  },
  limit: { short: 'n', value: 'LIMIT', help: 'stop after this many matches' },
  count: { short: 'c', help: 'print only the number of matches' },
  null: { short: '0', help: 'end each match with NUL, for `xargs -0`' },
  format: { value: 'FORMAT', choices: ['paths', 'long', 'json', 'csv'], help: 'how to print the matches' },
  json: { help: 'the same as `--format json`' },
  script: { help: 'print a shell script that runs a command on each match' },
  fzf: { help: 'pick from the matches with fzf' },
  locate: { help: 'take the words after `--` as the flags and patterns of `alcove-locate`' },
} as const;

type Options = OptionValues<typeof OPTIONS>;

/** Ways of printing that exclude each other. */
const EXCLUSIVE = [
  ['count', 'format', 'json', 'script'],
  ['null', 'script'],
] as const;

/** A regex that ends as a glob would, such as `report*` or `img*.jpg`. */
const LOOKS_LIKE_GLOB = /[^.\])]\*(\.\w+)?$/;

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
    'alcove find -t file --sort size- -n 20 --format long',
    "alcove find --where 'genre:jazz year:1955..1965' --sort artist,year",
    "alcove find -0e '\\.bak$' | xargs -0 ls -l",
  ],
  options: OPTIONS,
  errorExit: 2,
  async run(patterns, options, context) {
    if (options.locate) return (await import('../find/as-locate.ts')).findAsLocate(patterns, options, context);
    const { terminal } = context;
    for (const names of EXCLUSIVE) {
      const [first, second] = names.filter((name) => options[name]);
      if (second) throw new AlcoveError('usage', `--${first} and --${second} do not go together`);
    }
    const found = await find.run(inputOf(patterns, options), context);
    let batches = found.matches(formatOf(options) === 'paths' ? 'paths' : 'current');
    if (options.fzf) batches = (await import('../find/pick.ts')).pickWithFzf(batches);
    const printer = options.count ? undefined : await printerFor(found, options, terminal);
    let count = 0;
    for await (const matches of batches) {
      count += matches.count;
      printer?.print(matches, await found.locationOf(matches));
    }
    printer?.end?.();
    if (options.count) terminal.line(String(count));
    if (count === 0) await adviseOnNoMatch(patterns, options, found, terminal);
    if (found.incomplete) return 2;
    return count > 0 ? 0 : 1;
  },
});

async function adviseOnNoMatch(patterns: string[], options: Options, found: Found, terminal: Terminal): Promise<void> {
  await found.warnOfUnseen();
  const mayBeGlob = !options.glob && !options['fixed-strings'];
  const globLike = mayBeGlob ? patterns.find((pattern) => LOOKS_LIKE_GLOB.test(pattern)) : undefined;
  if (globLike) return terminal.note(`"${globLike}" was read as a regex. For a glob, add -g.`);
  // It takes further searches, which are worth making only for a person.
  const advice = terminal.interactive && !options.fzf ? await found.nearMiss() : undefined;
  if (advice) terminal.note(advice);
}

function inputOf(patterns: string[], options: Options): Parameters<typeof find.run>[0] {
  return {
    args: patterns,
    in: options.in,
    ignoreCase: options['ignore-case'],
    caseSensitive: options['case-sensitive'],
    ignoreAccents: options['ignore-accents'],
    basename: options.basename,
    fixedStrings: options['fixed-strings'],
    glob: options.glob,
    exclude: options.exclude,
    type: options.type,
    where: options.where.join(' ') || undefined,
    size: options.size,
    newer: options.newer,
    older: options.older,
    existing: options.existing,
    sort: options.sort.join(',') || undefined,
    limit: options.limit === undefined ? undefined : wholeNumber('--limit', options.limit, 1),
  };
}

function formatOf({ json, format = 'paths' }: Options): NonNullable<Options['format']> {
  return json ? 'json' : format;
}

/** The printers other than the usual one are loaded only if they are used. */
async function printerFor(found: Found, options: Options, terminal: Terminal): Promise<MatchPrinter> {
  const format = formatOf(options);
  const ending = options.null ? '\0' : '\n';
  if (options.script) return (await import('../find/script-printer.ts')).scriptPrinter(terminal);
  if (format === 'paths') return pathPrinter(terminal, ending, found.patterns);
  if (format === 'long') return (await import('../find/long-printer.ts')).longPrinter(terminal, ending, found.patterns);
  const printer = await (await import('../entries/entry-printer.ts')).entryPrinter(format, terminal, ending);
  return { print: ({ index, entries }, location) => printer.print(index, entries, location), end: () => printer.end() };
}
