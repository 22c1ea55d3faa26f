import { dupes, type DupesSummary, type DuplicateSet, type FolderSet } from '../../app/compare/dupes.ts';
import { counted, formatSize } from '../../base/quantities.ts';
import { defineCommand } from '../command.ts';
import { locationText } from '../reports/location.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { printReport } from '../reports/print-report.ts';
import { basisText } from '../reports/tally.ts';
import type { Terminal } from '../terminal.ts';

export default defineCommand({
  summary: 'List the files that are there more than once',
  usage: '[NAME[:PATH]…]',
  arity: [0, Infinity],
  description:
    'Looks in every catalog, or in those named, and lists sets of equal files, the largest first. Each set says whether it ' +
    'matched by hash or, where there are no hashes of one sort, by name and size. Empty files are left out, ' +
    'and so are rotted files and the further names of one file, such as hard links.',
  examples: [
    'alcove dupes',
    'alcove dupes backup:photos --size +1M',
    "alcove dupes 'dvd-*' --across",
    'alcove dupes --folders',
  ],
  completes: 'indexes',
  options: {
    in: { value: 'NAME', multiple: true, help: 'the same as naming the catalog' },
    size: { value: 'SIZE', help: 'only files of at least (+1G) or at most (-10k) this size' },
    across: { help: 'only sets that span two disks or more' },
    archives: { short: 'a', help: 'count the members of archives too' },
    folders: { help: 'list equal folders, and folders whose files are all within another' },
    ...REPORT_OPTIONS,
  },
  async run(args, options, context) {
    const { terminal } = context;
    const { size, across, archives, folders } = options;
    const result = await dupes.run({ args, in: options.in, size, across, archives, folders }, context);
    const closingNote = (): string => summaryText(result.findings.summary);
    if (result.of === 'folders') {
      await printReport(result.findings, formatOf(options), terminal, {
        columns: ['set', 'relation', 'size', 'fileCount', 'by', 'index', 'path', 'location', 'unconfirmed'],
        rows: ({ folders, ...set }) => folders.map((folder) => ({ ...set, ...folder })),
        lines: (set) => [folderLine(set, terminal)],
        closingNote,
      });
      return;
    }
    await printReport(result.findings, formatOf(options), terminal, {
      columns: ['set', 'size', 'by', 'index', 'path', 'hash', 'location', 'unconfirmed'],
      rows: ({ files, ...set }) => files.map((file) => ({ ...set, ...file })),
      lines: (set) => fileLines(set, terminal),
      closingNote,
    });
  },
});

function fileLines({ size, by, disks, files }: DuplicateSet, terminal: Terminal): string[] {
  const heading = `${formatSize(size)}, ${files.length} copies on ${counted(disks, 'disk')}, by ${by}`;
  return [
    terminal.paint('bold', by !== 'hash' && restsOnNames(files) ? `${heading} (unconfirmed)` : heading),
    ...files.map(
      ({ index, path, location }) => `  ${terminal.show(`${index}:${path}`)}${locationText(location, terminal)}`,
    ),
  ];
}

/** False if every file has a hash, and some share theirs: the set is then a mix of algorithms, not of names alone. */
function restsOnNames(files: DuplicateSet['files']): boolean {
  const hashes = new Set(files.map(({ hash }) => hash));
  return hashes.has(undefined) || hashes.size === files.length;
}

function folderLine({ relation, size, fileCount, by, folders, unconfirmed }: FolderSet, terminal: Terminal): string {
  const names = folders.map(
    ({ index, path, location }) => terminal.show(`${index}:${path && `${path}/`}`) + locationText(location, terminal),
  );
  const details = `  (${counted(fileCount, 'file')}, by ${by}${unconfirmed ? ', unconfirmed' : ''})`;
  const joined = names.join(relation === 'equal' ? '  =  ' : '  within  ');
  return `${formatSize(size).padStart(7)}  ${joined}${terminal.paint('dim', details)}`;
}

function summaryText({ sets, extraCopies, extraSize, matched }: DupesSummary): string {
  if (sets === 0) return 'No duplicates.';
  const extra = `${counted(extraCopies, 'extra copy', 'extra copies')} (${formatSize(extraSize)})`;
  return `${counted(sets, 'set')} with ${extra}${basisText('matched', matched)}.`;
}
