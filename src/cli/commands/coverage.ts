import { join } from 'node:path';
import {
  coverage,
  type CoverageResult,
  type FileAtRisk,
  type FolderAtRisk,
  type Origin,
} from '../../app/compare/coverage.ts';
import { counted, formatCount, formatSize } from '../../base/quantities.ts';
import { wholeNumber } from '../arguments.ts';
import { defineCommand } from '../command.ts';
import { locationText } from '../reports/location.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { printReport } from '../reports/print-report.ts';
import { basisText } from '../reports/tally.ts';
import type { Terminal } from '../terminal.ts';

export default defineCommand({
  summary: 'List the files that have too few copies',
  usage: '[DIR|NAME[:PATH]…]',
  arity: [0, Infinity],
  description:
    'Counts the disks that hold each file, its own among them: two copies on one disk are one. ' +
    'Copies are found by hash under any name, or without hashes by name and size. Empty files are left out. ' +
    'A rotted file is no copy. With no argument, it checks every catalog.',
  examples: [
    'alcove coverage ~/Pictures',
    'alcove coverage backup --copies 3',
    'alcove coverage backup --in tag:offsite',
    'alcove coverage --without backup --copies 1 --folders',
  ],
  errorExit: 2,
  options: {
    copies: { value: 'N', help: 'how many copies are enough, counting the file itself (default: 2)' },
    in: { value: 'NAME', multiple: true, help: 'look for copies only in this catalog (default: all)' },
    archives: { short: 'a', help: 'count a member of an archive as a copy' },
    quick: { help: "go by name and size, without reading a folder's files" },
    ignore: { value: 'PATTERN', multiple: true, help: 'leave this out of a folder (.gitignore syntax)' },
    folders: { help: 'list folders, not files' },
    without: { value: 'NAME', multiple: true, help: "count as if this catalog's disk had died" },
    'exit-code': { help: 'exit 1 if any file has too few copies, or a folder could not be seen' },
    ...REPORT_OPTIONS,
  },
  async run(args, options, context) {
    const { terminal } = context;
    const { archives, quick, ignore, folders, without } = options;
    const copies = options.copies === undefined ? undefined : wholeNumber('--copies', options.copies, 1);
    const input = { args, copies, in: options.in, archives, quick, ignore, folders, without };
    const result = await coverage.run(input, context);
    const { summary } = result.findings;
    function closingNote(): string {
      const byName = summary.matched['name and size'];
      if (byName > 0) terminal.note(`Copies of ${counted(byName, 'file')} are unconfirmed: only name and size match.`);
      return summaryText(result);
    }
    if (result.of === 'folders') {
      await printReport(result.findings, formatOf(options), terminal, {
        columns: ['path', 'whole', 'files', 'tooFew', 'size', 'copies', 'index', 'root', 'location'],
        lines: (folder) => [folderLine(folder, terminal)],
        closingNote,
      });
    } else {
      await printReport(result.findings, formatOf(options), terminal, {
        columns: ['path', 'size', 'copies', 'in', 'by', 'index', 'root', 'location', 'unconfirmed', 'state'],
        lines: (file) => [fileLine(file, terminal)],
        closingNote,
      });
    }
    return options['exit-code'] && summary.tooFew + summary.unreadable > 0 ? 1 : 0;
  },
});

const STATE_TEXTS = { rotted: 'rotted', unconfirmed: 'hash unconfirmed', unseen: 'unseen' };

function startOfLine(item: Origin & { path: string; size: number; copies: number }, terminal: Terminal): string {
  const { index, root, path, size, copies, location } = item;
  const title = root === undefined ? `${index}:${path}` : join(root, path);
  const figures = `${counted(copies, 'copy', 'copies').padEnd(8)}  ${formatSize(size).padStart(7)}`;
  return `${figures}  ${terminal.show(title)}${locationText(location, terminal)}`;
}

function fileLine(file: FileAtRisk, terminal: Terminal): string {
  const { state, by, unconfirmed, locations } = file;
  const line = startOfLine(file, terminal) + (state ? terminal.paint('red', `  (${STATE_TEXTS[state]})`) : '');
  if (!by) return line;
  const isAway = (name: string): boolean => locations !== undefined && Object.hasOwn(locations, name);
  const names = file.in.map((name) => (isAway(name) ? `${name} [${locations?.[name]}]` : name));
  const basis = unconfirmed ? `${by}, unconfirmed` : by;
  return line + terminal.paint('dim', `  (also in ${terminal.show(names.join(', '))}, by ${basis})`);
}

function folderLine(folder: FolderAtRisk, terminal: Terminal): string {
  const { whole, files, tooFew } = folder;
  const share = whole
    ? `all of it: ${counted(files, 'file')}`
    : `${formatCount(tooFew)} of the ${counted(files, 'file')} directly in it`;
  return startOfLine(folder, terminal) + terminal.paint('dim', `  (${share})`);
}

function summaryText({ findings, copiesWanted }: CoverageResult): string {
  const { files, tooFew, tooFewSize, matched, unreadable } = findings.summary;
  const share = `${formatCount(tooFew)} of ${counted(files, 'file')} (${formatSize(tooFewSize)})`;
  const unread = unreadable > 0 ? `; ${formatCount(unreadable)} could not be read` : '';
  return `Fewer than ${counted(copiesWanted, 'copy', 'copies')}: ${share}${basisText('matched', matched)}${unread}.`;
}
