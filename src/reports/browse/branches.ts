import type { Entry, Totals } from '../../store/snapshot/entry.ts';
import { LineSorter, sortable } from '../../search/line-sorter.ts';
import type { OpenTree } from './tree.ts';

export interface BranchOptions {
  /** How many levels below the top to go. */
  depth: number;
  /** The largest of each folder first; in a database, the folder with the most files. */
  bySize?: boolean;
  /** Go into archives. */
  archives?: boolean;
  /** Leave out whatever can't be gone into. */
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

/** The top, then all below it, each folder before its contents. No folder is held whole in memory. */
export async function* branchesOf(tree: OpenTree, options: BranchOptions): AsyncGenerator<Branch> {
  const { snapshot, top } = tree;
  const opens = (entry: Entry): boolean =>
    entry.type === 'dir' || (entry.archive === true && (options.archives === true || entry === top));

  async function* inOrder(folder: Entry, depth: number): AsyncGenerator<Branch> {
    let held: Branch | undefined;
    for await (const batch of snapshot.childBatches(folder.path)) {
      for (const entry of batch) {
        if (options.foldersOnly && !opens(entry)) continue;
        const totals = entry.type === 'dir' ? await snapshot.totalsOf(entry.path) : undefined;
        if (held) yield held;
        held = { entry, totals, depth, last: false };
      }
    }
    if (held) yield { ...held, last: true };
  }

  async function* largestFirst(folder: Entry, depth: number): AsyncGenerator<Branch> {
    const sorter = new LineSorter(tree.index.folder);
    try {
      let count = 0;
      for await (const branch of inOrder(folder, depth)) {
        const rank = sortable(sizeOf(branch), true) + sortable(branch.totals?.files ?? 0, true) + sortable(count++);
        sorter.add(rank + JSON.stringify(branch));
      }
      for (const line of sorter.sorted())
        yield { ...(JSON.parse(line.slice(line.indexOf('{'))) as Branch), last: --count === 0 };
    } finally {
      sorter.close();
    }
  }

  const childrenOf = options.bySize ? largestFirst : inOrder;
  const totals = top.type === 'dir' ? await snapshot.totalsOf(top.path) : undefined;
  yield { entry: top, totals, depth: 0, last: true };
  // A stack rather than recursion, through which each branch would pass once for every level.
  const open = options.depth > 0 && opens(top) ? [childrenOf(top, 1)] : [];
  try {
    while (open.length > 0) {
      tree.signal?.throwIfAborted();
      const next = await open.at(-1)!.next();
      if (next.done) {
        open.pop();
        continue;
      }
      const { entry, depth } = next.value;
      yield next.value;
      if (depth < options.depth && opens(entry)) open.push(childrenOf(entry, depth + 1));
    }
  } finally {
    // If the reader stops early, each folder that is being sorted still has its scratch file open.
    for (const folder of open) await folder.return(undefined);
  }
}

/** The same branches with each folder after its contents, as `du` has them. */
export async function* foldersLast(branches: AsyncIterable<Branch>): AsyncGenerator<Branch> {
  const held: Branch[] = [];
  for await (const branch of branches) {
    while (held.length > branch.depth) yield held.pop()!;
    held.push(branch);
  }
  yield* held.reverse();
}
