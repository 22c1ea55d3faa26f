import type { BranchOptions } from '../../reports/browse/branches.ts';
import { FLAG, type Input, integerFrom } from '../input.ts';

/** The options of the operations that go down a tree. `size` sorts by size. */
export const TREE_INPUT = { recursive: FLAG, depth: integerFrom(0), size: FLAG, archives: FLAG };

export type TreeInput = Omit<Input<typeof TREE_INPUT>, 'args'>;

export function branchOptions(input: TreeInput, defaultDepth: number): BranchOptions {
  return {
    depth: input.depth ?? (input.recursive ? Infinity : defaultDepth),
    bySize: input.size,
    archives: input.archives,
  };
}
