import { where, type WhereResult } from '../../app/compare/where.ts';
import { counted } from '../../base/quantities.ts';
import { defineCommand } from '../command.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { printReport } from '../reports/print-report.ts';
import { basisText } from '../reports/tally.ts';

export default defineCommand({
  summary: 'Tell which disks hold a file',
  usage: 'FILE',
  arity: [1, 1],
  description:
    'FILE is a file of this machine, or NAME:PATH. A copy is found by hash under any name; in an archive, or in a catalog ' +
    'without hashes, by name and size. Exits 1 if there is none, and 2 on an error.',
  examples: ['alcove where ~/Pictures/wedding.jpg', 'alcove where dvd-12:film.mkv --in tag:offsite'],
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
      columns: ['index', 'path', 'by'],
      lines: ({ index, path, by }) => [terminal.show(`${index}:${path}`) + terminal.paint('dim', `  (by ${by})`)],
      closingNote: () => summaryText(result),
    });
    return result.findings.summary.copies > 0 ? 0 : 1;
  },
});

function summaryText({ findings, catalogsSearched, hashed }: WhereResult): string {
  const { copies, catalogs, matched } = findings.summary;
  if (copies === 0) {
    return `No copy in ${counted(catalogsSearched, 'catalog')}, by ${hashed ? 'hash or ' : ''}name and size.`;
  }
  const found = `${counted(copies, 'copy', 'copies')} in ${counted(catalogs.length, 'catalog')}`;
  return `${found}${basisText('matched', matched)}.`;
}
