import { branchesOf, type BranchOptions, foldersLast, sizeOf } from '../../reports/browse/branches.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { largestFirst } from '../../reports/browse/largest-first.ts';
import { openEach } from '../../reports/browse/tree.ts';
import type { EntryType } from '../../store/snapshot/entry.ts';
import { inBatches } from '../in-batches.ts';
import { FLAG, inputSchema, TEXT } from '../input.ts';
import { pickIndexPathsOrAll, storedIndexes } from '../operands.ts';
import { defineOperation, type Listing } from '../operation.ts';
import { writeOutput } from '../output.ts';
import { warnOfUnseen } from '../unseen.ts';
import { branchOptions, TREE_INPUT } from './tree-input.ts';

export interface Usage {
  index: string;
  path: string;
  type: EntryType;
  /** Left out for a database, which has no sizes. */
  size?: number;
  files: number;
  /** Why the scan could not see into it. The figures are then from an earlier scan, or too low. */
  unseen?: string;
}

/** Lists each folder's size and number of files. With `html` it writes a treemap instead, and has no result. */
export const du = defineOperation({
  name: 'du',
  // Because of `html`.
  access: 'write',
  input: inputSchema([0, Infinity], { ...TREE_INPUT, files: FLAG, html: TEXT }),
  async run(input, context): Promise<Listing<Usage> | undefined> {
    const picked = pickIndexPathsOrAll(storedIndexes(context), input.args);
    const indexPaths = input.size ? await largestFirst(picked, context.signal) : picked;
    await warnOfUnseen(indexPaths, context);
    if (input.html !== undefined) {
      const { treemapPage } = await import('../../reports/browse/treemap.ts');
      await writeOutput(treemapPage(indexPaths, input.archives ?? false, context.signal), input.html, context);
      return undefined;
    }
    const options = { ...branchOptions(input, input.args.length > 0 ? 1 : 0), foldersOnly: !input.files };
    return { batches: usageBatches(indexPaths, options, context.signal) };
  },
  publish: (listing) => listing,
});

async function* usageBatches(
  indexPaths: IndexPath[],
  options: BranchOptions,
  signal: AbortSignal,
): AsyncGenerator<Usage[]> {
  for await (const tree of openEach(indexPaths, signal)) {
    const { name, kind } = tree.index;
    for await (const branches of inBatches(foldersLast(branchesOf(tree, options)))) {
      yield branches.map((branch) => {
        const { path, type, unseen } = branch.entry;
        const size = kind === 'Catalog' ? sizeOf(branch) : undefined;
        const files = branch.totals?.files ?? (type === 'file' ? 1 : 0);
        return { index: name, path, type, size, files, unseen };
      });
    }
  }
}
