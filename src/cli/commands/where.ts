import { type FoundCopy, where, type WhereResult } from '../../app/compare/where.ts';
import { counted } from '../../base/quantities.ts';
import { defineCommand } from '../command.ts';
import { locationText } from '../reports/location.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { printReport } from '../reports/print-report.ts';
import { basisText } from '../reports/tally.ts';
import type { Terminal } from '../terminal.ts';

export default defineCommand({
  summary: 'Tell which disks hold a file',
  usage: 'FILE|NAME',
  arity: [1, 1],
  description:
    'FILE is a file of this machine, or NAME:PATH. A copy is found by hash under any name; in an archive, or in a catalog ' +
    'without hashes, by name and size. Any other NAME is looked for as the name of a file, and may have wildcards. ' +
    'Exits 1 if there is no copy, and 2 on an error.',
  examples: [
    'alcove where ~/Pictures/wedding.jpg',
    'alcove where dvd-12:film.mkv --in tag:offsite',
    'alcove where wedding.jpg',
  ],
  errorExit: 2,
  options: {
    in: { value: 'NAME', multiple: true, help: 'look only in this catalog (default: all)' },
    quick: { help: 'go by name and size, without reading the file' },
    ...REPORT_OPTIONS,
  },
  async run(args, options, context) {
    const { terminal } = context;
    const result = await where.run({ args, in: options.in, quick: options.quick }, context);
    await printReport(result.findings, formatOf(options), terminal, {
      columns: ['index', 'path', 'by', 'location', 'itself'],
      lines: (copy) => [lineOf(copy, terminal)],
      closingNote: () => summaryText(result),
    });
    return result.findings.summary.copies > 0 ? 0 : 1;
  },
});

function lineOf({ index, path, by, location, itself }: FoundCopy, terminal: Terminal): string {
  const basis = terminal.paint('dim', `  (by ${by})${itself ? '  (this very file)' : ''}`);
  return terminal.show(`${index}:${path}`) + basis + locationText(location, terminal);
}

function summaryText({ findings, catalogsSearched, by }: WhereResult): string {
  const { copies, catalogs, matched, unconfirmed } = findings.summary;
  if (copies === 0) {
    return `No copy in ${counted(catalogsSearched, 'catalog')}, by ${by === 'hash' ? 'hash or name and size' : by}.`;
  }
  const found = `${counted(copies, 'copy', 'copies')} in ${counted(catalogs.length, 'catalog')}`;
  return `${found}${basisText('matched', matched)}${unconfirmed ? ' (unconfirmed)' : ''}.`;
}
