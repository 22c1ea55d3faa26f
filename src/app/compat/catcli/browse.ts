// catcli's `ls`, `tree`, `du` and `graph`.
import { type Branch, branchesOf, type BranchOptions, sizeOf } from '../../../reports/browse/branches.ts';
import { dotGraph } from '../../../reports/browse/dot.ts';
import type { OperationContext } from '../../operation.ts';
import { writeOutput } from '../../output.ts';
import { catcliPath, locate, namesInPath, type StorageEntry } from './locate.ts';
import type { Mirror } from './mirror.ts';
import { type Row, rowMaker } from './rows.ts';

export interface BrowseRequest {
  path: string;
  largestFirst: boolean;
  /** Go into the archives that lie below the path. */
  members: boolean;
}

export interface TreeRow {
  row: Row;
  /** 0 for the top of the tree, which has no row if the tree is that of all storages. */
  depth: number;
  /** Whether it is the last in its folder. */
  isLast: boolean;
}

/** Whether a path names the folder above all storages. */
export function isTop(path: string): boolean {
  return namesInPath(path).length === 0;
}

/** A folder's children, or what a wildcard matches, or the storages. With `openArchive`, an archive counts as a folder. */
export async function* listChildren(
  mirror: Mirror,
  { path, largestFirst, members, openArchive }: BrowseRequest & { openArchive: boolean },
  { signal }: OperationContext,
): AsyncGenerator<Row> {
  const rowOf = rowMaker();
  const wanted = namesInPath(path).join('/');
  for await (const found of locate(mirror, path, largestFirst)) {
    const isNamedExactly = wanted !== '' && namesInPath(catcliPath(found.storage, found.entry)).join('/') === wanted;
    const isContainer = found.entry.type === 'dir' || (found.entry.archive && openArchive);
    if (!isNamedExactly || !isContainer) {
      yield await rowOf(found);
      continue;
    }
    for await (const { entry, depth } of branchesBelow(found, { depth: 1, bySize: largestFirst, archives: members })) {
      signal.throwIfAborted();
      if (depth > 0) yield await rowOf({ ...found, entry });
    }
  }
}

/** What a path names and all that lies below it, each folder before its contents. */
export async function* listTree(
  mirror: Mirror,
  { path, largestFirst, members }: BrowseRequest,
  { signal }: OperationContext,
): AsyncGenerator<TreeRow> {
  const rowOf = rowMaker();
  const storageDepth = isTop(path) ? 1 : 0;
  let storagesLeft = mirror.storages.length;
  for await (const found of locate(mirror, path, largestFirst)) {
    storagesLeft--;
    const branches = branchesBelow(found, { depth: Infinity, bySize: largestFirst, archives: members });
    for await (const { entry, depth, last } of branches) {
      signal.throwIfAborted();
      const isLast = depth === 0 ? storagesLeft === 0 : last;
      yield { row: await rowOf({ ...found, entry }), depth: storageDepth + depth, isLast };
    }
  }
}

/** The size of each folder at or below a path. */
export async function folderSizes(
  mirror: Mirror,
  { path, largestFirst }: Omit<BrowseRequest, 'members'>,
  { signal }: OperationContext,
): Promise<Pick<Row, 'path' | 'size'>[]> {
  const folders: Pick<Row, 'path' | 'size'>[] = [];
  for await (const found of locate(mirror, path)) {
    if (found.entry.type !== 'dir') continue;
    for await (const branch of branchesBelow(found, { depth: Infinity, bySize: largestFirst, foldersOnly: true })) {
      signal.throwIfAborted();
      const isStorage = branch.entry.path === '';
      if (!isStorage) folders.push({ path: catcliPath(found.storage, branch.entry), size: sizeOf(branch) });
    }
  }
  return largestFirst ? folders.sort((a, b) => b.size - a.size) : folders;
}

/** Writes every storage as one graph for Graphviz. */
export function writeGraph(mirror: Mirror, file: string, context: OperationContext): Promise<void> {
  const targets = mirror.storages.map(({ index }) => ({ index, path: '' }));
  return writeOutput(dotGraph(targets, { depth: Infinity, archives: true }), file, context);
}

function branchesBelow({ storage, snapshot, entry }: StorageEntry, options: BranchOptions): AsyncGenerator<Branch> {
  return branchesOf({ index: storage.index, path: entry.path, snapshot, top: entry }, options);
}
