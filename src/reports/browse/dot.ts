import { nameOf } from '../../base/entry-path.ts';
import { counted, formatSize } from '../../base/quantities.ts';
import { printable } from '../../base/quoting.ts';
import { type Branch, branchesOf, type BranchOptions, sizeOf } from './branches.ts';
import { type IndexPath, titleOf } from './index-path.ts';
import { openEach } from './tree.ts';

/** The trees as a graph in Graphviz's dot language, a line at a time. Nodes are numbered, and names are only labels. */
export async function* dotGraph(
  indexPaths: IndexPath[],
  options: BranchOptions,
  signal?: AbortSignal,
): AsyncGenerator<string> {
  yield 'digraph alcove {\n  rankdir=LR;\n  node [shape=plaintext, fontname="sans-serif"];\n';
  let count = 0;
  for await (const tree of openEach(indexPaths, signal)) {
    const nodeAtDepth: string[] = [];
    for await (const branch of branchesOf(tree, options)) {
      const { entry, depth } = branch;
      const node = `n${count++}`;
      nodeAtDepth[depth] = node;
      const name = escapeLabel(depth === 0 ? titleOf(tree) : nameOf(entry.path));
      const amount = amountOf(branch, tree.index.kind === 'Catalog');
      const label = [name, amount, entry.unseen && 'could not be seen'].filter(Boolean).join('\\n');
      const edge = depth > 0 ? ` ${nodeAtDepth[depth - 1]} -> ${node};` : '';
      yield `  ${node} [label="${label}"${shapeOf(branch)}];${edge}\n`;
    }
  }
  yield '}\n';
}

function amountOf(branch: Branch, hasSizes: boolean): string | undefined {
  if (hasSizes) return formatSize(sizeOf(branch));
  return branch.totals && counted(branch.totals.files, 'file');
}

function shapeOf({ entry }: Branch): string {
  if (entry.type === 'dir') return ', shape=folder';
  return entry.archive ? ', shape=box3d' : '';
}

/** Graphviz expands backslash escapes and HTML entities even in a plain label. */
function escapeLabel(name: string): string {
  return printable(name).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');
}
