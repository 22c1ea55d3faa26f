import { du, type Usage } from '../../app/browse/du.ts';
import { counted, formatSize } from '../../base/quantities.ts';
import { defineCommand } from '../command.ts';
import { formatOf, REPORT_OPTIONS, TREE_OPTIONS, treeInput } from '../reports/options.ts';
import { printReport } from '../reports/print-report.ts';
import type { Terminal } from '../terminal.ts';

export default defineCommand({
  summary: 'Show what takes the space on a disk',
  usage: '[NAME[:PATH]…]',
  arity: [0, Infinity],
  description:
    'Adds up the sizes of the files in each folder, one level down; without a name, in each catalog. ' +
    'A database has no sizes, so its files are counted.',
  examples: ['alcove du -S backup', 'alcove du -r backup:photos', "alcove du --html disks.html 'dvd-*'"],
  completes: 'indexes',
  options: {
    ...TREE_OPTIONS,
    files: { help: 'list files as well as folders' },
    bytes: { short: 'b', help: 'give exact sizes' },
    html: { value: 'FILE', help: 'write a treemap to click through, as one self-contained page' },
    ...REPORT_OPTIONS,
  },
  async run(args, options, context) {
    const { terminal } = context;
    const listing = await du.run({ args, ...treeInput(options), files: options.files, html: options.html }, context);
    if (!listing) return;
    await printReport(listing, formatOf(options), terminal, {
      columns: ['index', 'path', 'type', 'size', 'files', 'unseen'],
      lines: (usage) => [lineOf(usage, options.bytes, terminal)],
    });
  },
});

function lineOf({ index, path, size, files, unseen }: Usage, exactSizes: boolean, terminal: Terminal): string {
  // The space stands for the missing "s", and keeps the numbers in one column.
  const count = terminal.paint('dim', (files === 1 ? '1 file ' : counted(files, 'file')).padStart(15));
  // A database has no sizes, and its paths are absolute.
  if (size === undefined) return `  ${count}  ${terminal.show(path)}`;
  const amount = exactSizes ? String(size).padStart(15) : formatSize(size).padStart(7);
  const mark = unseen === undefined ? '' : terminal.paint('yellow', '  (unseen)');
  return `${amount}  ${count}  ${terminal.show(path === '' ? index : `${index}:${path}`)}${mark}`;
}
