import { nameOf } from '../../base/entry-path.ts';
import { counted, formatSize } from '../../base/quantities.ts';
import { printable } from '../../base/quoting.ts';
import { type Branch, branchesOf, type BranchOptions, sizeOf } from './branches.ts';
import { type IndexPath, titleOf } from './index-path.ts';
import { openEach } from './tree.ts';

/** The trees as a graph in Graphviz's dot language, a line at a time. Nodes are numbered, and names are only labels. */
export async function* dotGraph(
  targets: IndexPath[],
  options: BranchOptions,
  signal?: AbortSignal,
): AsyncGenerator<string> {
  yield 'digraph alcove {\n  rankdir=LR;\n  node [shape=plaintext, fontname="sans-serif"];\n';
  let count = 0;
  for await (const tree of openEach(targets, signal)) {
    const trail: number[] = [];
    for await (const branch of branchesOf(tree, options)) {
      const { entry, depth } = branch;
      const node = (trail[depth] = count++);
      const amount = amountOf(branch, tree.index.kind === 'Catalog');
      const label = escaped(depth === 0 ? titleOf(tree) : nameOf(entry.path)) + (amount && `\\n${amount}`);
      const shape = entry.type === 'dir' ? ', shape=folder' : entry.archive ? ', shape=box3d' : '';
      yield `  n${node} [label="${label}"${shape}];${depth > 0 ? ` n${trail[depth - 1]} -> n${node};` : ''}\n`;
    }
  }
  yield '}\n';
}

function amountOf(branch: Branch, hasSizes: boolean): string {
  return hasSizes ? formatSize(sizeOf(branch)) : branch.totals ? counted(branch.totals.files, 'file') : '';
}

/** Graphviz expands backslash escapes and HTML entities even in a plain label. */
function escaped(name: string): string {
  return printable(name).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');
}
