import { counted, formatSize } from '../../base/quantities.ts';
import { branchesOf, type BranchOptions, foldersLast, sizeOf } from '../../reports/browse/branches.ts';
import { type IndexPath, titleOf } from '../../reports/browse/index-path.ts';
import { openEach } from '../../reports/browse/tree.ts';
import { csvPrinter, jsonPrinter } from '../entries/record-printer.ts';
import type { Terminal } from '../terminal.ts';
import type { ReportFormat } from './options.ts';

const COLUMNS = ['index', 'path', 'type', 'size', 'files'] as const;

export interface UsageOptions extends BranchOptions {
  /** Exact sizes in the text format. */
  bytes?: boolean;
}

/** Each folder's size and number of files, after those of the folders in it. A database has no sizes. */
export async function printUsage(
  targets: IndexPath[],
  options: UsageOptions,
  format: ReportFormat,
  terminal: Terminal,
): Promise<void> {
  const printer =
    format === 'json' ? jsonPrinter(terminal) : format === 'csv' ? await csvPrinter(terminal, COLUMNS) : undefined;
  for await (const tree of openEach(targets)) {
    const { index } = tree;
    for await (const branch of foldersLast(branchesOf(tree, options))) {
      const { path, type } = branch.entry;
      const size = index.kind === 'Catalog' ? sizeOf(branch) : undefined;
      const files = branch.totals?.files ?? Number(type === 'file');
      if (printer) {
        printer.print([{ index: index.name, path, type, size, files }]);
        continue;
      }
      const amount = size === undefined ? '' : options.bytes ? String(size).padStart(15) : formatSize(size).padStart(7);
      const count = (counted(files, 'file') + (files === 1 ? ' ' : '')).padStart(15);
      terminal.line(`${amount}  ${terminal.paint('dim', count)}  ${terminal.show(titleOf({ index, path }))}`);
    }
  }
  printer?.end();
}
