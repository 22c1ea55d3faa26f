// The page names things that it was given before, so nothing in a name or a path is a wildcard or a slip.
import { AlcoveError } from '../../base/error.ts';
import { labelOf, selectOne } from '../../base/resource-ref.ts';
import { type OpenTree, openTree } from '../../reports/browse/tree.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { storedIndexes } from '../operands.ts';
import type { OperationContext } from '../operation.ts';

/** `label` is `Kind/NAME`, or just the name. */
function indexLabelled(label: string, context: OperationContext): StoredIndex {
  const indexes = storedIndexes(context);
  return indexes.find((index) => labelOf(index) === label) ?? selectOne(indexes, label, 'database or catalog');
}

/** Looks up the entry that the arguments `INDEX [PATH]` name, and closes its snapshot after `use`. */
export async function withEntry<Result>(
  [label = '', path = '']: string[],
  context: OperationContext,
  use: (tree: OpenTree) => Promise<Result> | Result,
): Promise<Result> {
  if (path.includes('\0')) throw new AlcoveError('usage', 'a path holds no NUL');
  const tree = await openTree({ index: indexLabelled(label, context), path }, context.signal);
  try {
    return await use(tree);
  } finally {
    await tree.snapshot.close();
  }
}
