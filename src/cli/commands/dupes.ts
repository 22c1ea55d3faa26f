import { dupes, type DupesSummary } from '../../app/compare/dupes.ts';
import { counted, formatSize } from '../../base/quantities.ts';
import { defineCommand } from '../command.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { printReport } from '../reports/print-report.ts';
import { basisText } from '../reports/tally.ts';

export default defineCommand({
  summary: 'List the files that are there more than once',
  usage: '[NAME[:PATH]…]',
  arity: [0, Infinity],
  description:
    'Looks in every catalog, or in those named, and lists sets of equal files, the largest first. Each set says whether it ' +
    'matched by hash or, where there are no hashes of one sort, by name and size. Empty files are left out.',
  examples: ['alcove dupes', 'alcove dupes backup:photos --size +1M', "alcove dupes 'dvd-*' --across"],
  completes: 'indexes',
  options: {
    in: { value: 'NAME', multiple: true, help: 'the same as naming the catalog' },
    size: { value: 'SIZE', help: 'only files of at least (+1G) or at most (-10k) this size' },
    across: { help: 'only sets that span two disks or more' },
    archives: { short: 'a', help: 'count the members of archives too' },
    ...REPORT_OPTIONS,
  },
  async run(args, options, context) {
    const { terminal } = context;
    const { size, across, archives } = options;
    const findings = await dupes.run({ args, in: options.in, size, across, archives }, context);
    await printReport(findings, formatOf(options), terminal, {
      columns: ['set', 'size', 'by', 'index', 'path', 'hash'],
      rows: ({ files, ...set }) => files.map((file) => ({ ...set, ...file })),
      lines: ({ size, by, disks, files }) => [
        terminal.paint('bold', `${formatSize(size)}, ${files.length} copies on ${counted(disks, 'disk')}, by ${by}`),
        ...files.map(({ index, path }) => `  ${terminal.show(`${index}:${path}`)}`),
      ],
      closingNote: () => summaryText(findings.summary),
    });
  },
});

function summaryText({ sets, extraCopies, extraSize, matched }: DupesSummary): string {
  if (sets === 0) return 'No duplicates.';
  const extra = `${counted(extraCopies, 'extra copy', 'extra copies')} (${formatSize(extraSize)})`;
  return `${counted(sets, 'set')} with ${extra}${basisText('matched', matched)}.`;
}
