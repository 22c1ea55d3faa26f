import { coverage, type CoverageResult, type FileAtRisk } from '../../app/compare/coverage.ts';
import { counted, formatCount, formatSize } from '../../base/quantities.ts';
import { wholeNumber } from '../arguments.ts';
import { defineCommand } from '../command.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { printReport } from '../reports/print-report.ts';
import { basisText } from '../reports/tally.ts';
import type { Terminal } from '../terminal.ts';

export default defineCommand({
  summary: 'List the files that have too few copies',
  usage: 'DIR|NAME[:PATH]',
  arity: [1, 1],
  description:
    'Counts the disks that hold each file, its own among them: two copies on one disk are one. ' +
    'Copies are found by hash under any name, or without hashes by name and size. Empty files are left out.',
  examples: [
    'alcove coverage ~/Pictures',
    'alcove coverage backup --copies 3',
    'alcove coverage backup --in tag:offsite',
  ],
  errorExit: 2,
  options: {
    copies: { value: 'N', help: 'how many copies are enough, counting the file itself (default: 2)' },
    in: { value: 'NAME', multiple: true, help: 'look for copies only in this catalog (default: all)' },
    archives: { short: 'a', help: 'count a member of an archive as a copy' },
    quick: { help: "go by name and size, without reading a folder's files" },
    ignore: { value: 'PATTERN', multiple: true, help: 'leave this out of a folder (.gitignore syntax)' },
    'exit-code': { help: 'exit 1 if any file has too few copies' },
    ...REPORT_OPTIONS,
  },
  async run(args, options, context) {
    const { terminal } = context;
    const { archives, quick, ignore } = options;
    const copies = options.copies === undefined ? undefined : wholeNumber('--copies', options.copies, 1);
    const result = await coverage.run({ args, copies, in: options.in, archives, quick, ignore }, context);
    await printReport(result.findings, formatOf(options), terminal, {
      columns: ['path', 'size', 'copies', 'in', 'by'],
      lines: (file) => [lineOf(file, result.locationOf(file.path), terminal)],
      closingNote: () => summaryText(result),
    });
    const { tooFew, unreadable } = result.findings.summary;
    return options['exit-code'] && tooFew + unreadable > 0 ? 1 : 0;
  },
});

function lineOf(file: FileAtRisk, location: string, terminal: Terminal): string {
  const copies = counted(file.copies, 'copy', 'copies').padEnd(8);
  const line = `${copies}  ${formatSize(file.size).padStart(7)}  ${terminal.show(location)}`;
  if (!file.by) return line;
  return line + terminal.paint('dim', `  (also in ${terminal.show(file.in.join(', '))}, by ${file.by})`);
}

function summaryText({ findings, copiesWanted }: CoverageResult): string {
  const { files, tooFew, tooFewSize, matched, unreadable } = findings.summary;
  const share = `${formatCount(tooFew)} of ${counted(files, 'file')} (${formatSize(tooFewSize)})`;
  const unread = unreadable > 0 ? `; ${formatCount(unreadable)} could not be read` : '';
  return `Fewer than ${copiesWanted} copies: ${share}${basisText('matched', matched)}${unread}.`;
}
