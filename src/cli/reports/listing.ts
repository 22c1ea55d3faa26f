import { nameOf } from '../../base/entry-path.ts';
import { branchesOf, type BranchOptions, sizeOf } from '../../reports/browse/branches.ts';
import { type IndexPath, titleOf } from '../../reports/browse/index-path.ts';
import { openEach, type OpenTree } from '../../reports/browse/tree.ts';
import { type EntryFormat, entryPrinter } from '../entries/entry-printer.ts';
import { detailsOf, styledName } from '../entries/long-line.ts';
import type { Terminal } from '../terminal.ts';

/** Lists what lies in each target. A folder's size is that of all the files below it. */
export async function printListing(
  targets: IndexPath[],
  options: BranchOptions,
  format: EntryFormat | 'tree',
  terminal: Terminal,
): Promise<void> {
  const printer = format === 'tree' ? undefined : await entryPrinter(format, terminal);
  for await (const tree of openEach(targets)) {
    if (!printer) await drawTree(tree, options, targets.length > 1, terminal);
    else {
      for await (const branch of branchesOf(tree, options)) {
        const { entry, depth, totals } = branch;
        if (depth === 0 && isGoneInto(tree, options)) continue;
        printer.print(tree.index, [totals && tree.index.kind === 'Catalog' ? { ...entry, size: totals.size } : entry]);
      }
    }
  }
  printer?.end();
}

function isGoneInto({ top }: OpenTree, { depth }: BranchOptions): boolean {
  return depth > 0 && (top.type === 'dir' || top.archive === true);
}

/** One folder alone is a plain list. More than that is drawn as a tree, under its title. */
async function drawTree(tree: OpenTree, options: BranchOptions, oneOfMany: boolean, terminal: Terminal): Promise<void> {
  const drawn = oneOfMany || options.depth > 1 || !isGoneInto(tree, options);
  const indents = ['', ''];
  for await (const branch of branchesOf(tree, options)) {
    const { entry, depth, last, totals } = branch;
    if (depth === 0 && !drawn) continue;
    const twig = drawn && depth > 0 ? indents[depth] + (last ? '└── ' : '├── ') : '';
    if (depth > 0) indents[depth + 1] = indents[depth] + (last ? '    ' : '│   ');
    const name = depth === 0 ? titleOf(tree) : nameOf(entry.path) + (entry.type === 'dir' ? '/' : '');
    const details = tree.index.kind === 'Catalog' ? detailsOf(totals ? { ...entry, size: sizeOf(branch) } : entry) : '';
    terminal.line(terminal.paint('dim', details + twig) + styledName(terminal, entry, name));
  }
}
