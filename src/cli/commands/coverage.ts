import { AlcoveError } from '../../base/error.ts';
import { counted, formatCount, formatSize } from '../../base/quantities.ts';
import { coverageOf } from '../../reports/compare/coverage.ts';
import type { Basis } from '../../reports/compare/match.ts';
import { wholeNumber } from '../arguments.ts';
import { defineCommand } from '../command.ts';
import { catalogSubject, folderSubject } from '../reports/coverage-subject.ts';
import { mapDisks } from '../../app/compare/disks.ts';
import { catalogTargets, needCatalog, operandOf, storedIndexes } from '../../app/operands.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { showReading } from '../reports/reading.ts';
import { reportPrinter } from '../reports/report-printer.ts';
import { basisText } from '../reports/tally.ts';

interface Exposed {
  path: string;
  size: number;
  copies: number;
  /** The other catalogs that hold it. */
  in: string[];
  by?: Basis;
}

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
  async run([text], options, context) {
    const { terminal } = context;
    const enough = wholeNumber('--copies', options.copies ?? '2', 1);
    if (enough === 1) {
      throw new AlcoveError('usage', 'every file has one copy: itself', { remedy: 'For one backup, use --copies 2.' });
    }
    const indexes = storedIndexes(context);
    const operand = operandOf(indexes, text!, context);
    const all = catalogTargets(indexes, options.in);
    const reading = showReading(terminal, text!);
    const hashed = all.filter(({ index }) => !options.quick && index.scans[0]?.hash);
    const subject =
      'real' in operand
        ? folderSubject(operand.real, options.ignore, hashed, reading)
        : catalogSubject(needCatalog(operand));
    const disks = mapDisks(context, all, subject);
    const others = all.filter(({ index }) => disks.diskOf(index.name) !== disks.diskOf(subject.name));
    const printer = await reportPrinter<Exposed>(formatOf(options), terminal, {
      key: 'files',
      columns: ['path', 'size', 'copies', 'in', 'by'],
      lines(file) {
        const also = file.by
          ? terminal.paint('dim', `  (also in ${terminal.show(file.in.join(', '))}, by ${file.by})`)
          : '';
        const copies = counted(file.copies, 'copy', 'copies').padEnd(8);
        return [
          `${copies}  ${formatSize(file.size).padStart(7)}  ${terminal.show(subject.location(file.path))}${also}`,
        ];
      },
    });
    const summary = { files: 0, tooFew: 0, tooFewSize: 0, matched: { hash: 0, 'name and size': 0 } };
    for await (const { path, size, holders } of coverageOf(subject.files, others, {
      archives: options.archives,
      scratch: context.paths.data,
    })) {
      summary.files++;
      const by = (holders.find((holder) => holder.by !== 'hash') ?? holders[0])?.by;
      if (by) summary.matched[by]++;
      const names = [...new Set(holders.map(({ target }) => target.index.name))].sort();
      const copies = 1 + new Set(names.map((name) => disks.diskOf(name))).size;
      if (copies >= enough) continue;
      summary.tooFew++;
      summary.tooFewSize += size;
      printer.print({ path, size, copies, in: names, by });
    }
    reading.end();
    const { files, tooFew, tooFewSize, matched } = summary;
    const found = `Fewer than ${enough} copies: ${formatCount(tooFew)} of ${counted(files, 'file')} (${formatSize(tooFewSize)})`;
    const unread = reading.unreadable > 0 ? `; ${formatCount(reading.unreadable)} could not be read` : '';
    printer.end({ ...summary, unreadable: reading.unreadable }, `${found}${basisText('matched', matched)}${unread}.`);
    return options['exit-code'] && tooFew + reading.unreadable > 0 ? 1 : 0;
  },
});
