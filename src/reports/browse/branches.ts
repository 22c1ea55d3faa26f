import type { Entry, Totals } from '../../store/snapshot/entry.ts';
import { LineSorter, sortable } from '../../search/line-sorter.ts';
import type { OpenTree } from './tree.ts';

export interface BranchOptions {
  /** How many levels below the top to go. */
  depth: number;
  /** Sort each folder's contents by size, the largest first. A database sorts by number of files. */
  bySize?: boolean;
  /** Go into archives. */
  archives?: boolean;
  /** Only folders, and with `archives` archives too. */
  foldersOnly?: boolean;
}

/** An entry, and its place in a drawing of the tree. */
export interface Branch {
  entry: Entry;
  /** What lies below a folder. */
  totals?: Totals;
  /** 0 for the top. */
  depth: number;
  /** Whether it is the last in its folder. */
  last: boolean;
}

/** A folder's size is that of the files below it. */
export function sizeOf({ entry, totals }: Branch): number {
  return totals?.size ?? entry.size ?? 0;
}

/** The top, then all below it, each folder before its contents. No folder is previous whole in memory. */
export async function* branchesOf(tree: OpenTree, options: BranchOptions): AsyncGenerator<Branch> {
  const { snapshot, top } = tree;
  const canEnter = (entry: Entry): boolean =>
    entry.type === 'dir' || (entry.archive === true && (options.archives === true || entry === top));

  async function* inNameOrder(folder: Entry, depth: number): AsyncGenerator<Branch> {
    // Each branch waits for the next, which shows that it is not the last.
    let previous: Branch | undefined;
    for await (const batch of snapshot.childBatches(folder.path)) {
      for (const entry of batch) {
        if (options.foldersOnly && !canEnter(entry)) continue;
        const totals = entry.type === 'dir' ? await snapshot.totalsOf(entry.path) : undefined;
        if (previous) yield previous;
        previous = { entry, totals, depth, last: false };
      }
    }
    if (previous) yield { ...previous, last: true };
  }

  async function* largestFirst(folder: Entry, depth: number): AsyncGenerator<Branch> {
    const sorter = new LineSorter(tree.index.folder);
    try {
      let count = 0;
      for await (const branch of inNameOrder(folder, depth)) {
        tree.signal?.throwIfAborted();
        const rank = sortable(sizeOf(branch), true) + sortable(branch.totals?.files ?? 0, true) + sortable(count);
        sorter.add(rank + JSON.stringify(branch));
        count++;
      }
      for (const line of sorter.sorted()) {
        const branch = JSON.parse(line.slice(line.indexOf('{'))) as Branch;
        count--;
        yield { ...branch, last: count === 0 };
      }
    } finally {
      sorter.close();
    }
  }

  const childrenOf = options.bySize ? largestFirst : inNameOrder;
  const totals = top.type === 'dir' ? await snapshot.totalsOf(top.path) : undefined;
  yield { entry: top, totals, depth: 0, last: true };
  // With recursive generators, each branch would be handed up through every level above it.
  const open = options.depth > 0 && canEnter(top) ? [childrenOf(top, 1)] : [];
  try {
    for (let folder = open.at(-1); folder; folder = open.at(-1)) {
      tree.signal?.throwIfAborted();
      const next = await folder.next();
      if (next.done) {
        open.pop();
        continue;
      }
      const { entry, depth } = next.value;
      yield next.value;
      if (depth < options.depth && canEnter(entry)) open.push(childrenOf(entry, depth + 1));
    }
  } finally {
    // If the reader stops early, each folder that is being sorted still has its scratch file open.
    for (const folder of open) await folder.return(undefined);
  }
}

/** The same branches with each folder after its contents, as `du` has them. */
export async function* foldersLast(branches: AsyncIterable<Branch>): AsyncGenerator<Branch> {
  const ancestors: Branch[] = [];
  for await (const branch of branches) {
    const finished = ancestors.splice(branch.depth);
    for (const each of finished.reverse()) yield each;
    ancestors.push(branch);
  }
  yield* ancestors.reverse();
}
