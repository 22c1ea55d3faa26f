import { posix } from 'node:path';
import { isWithin } from '../../base/bytes.ts';
import { nameOf } from '../../base/entry-path.ts';
import { AlcoveError } from '../../base/error.ts';
import { didYouMean } from '../../base/suggest.ts';
import { snapshotFile } from '../../store/indexes.ts';
import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';
import { openSnapshot } from '../../store/snapshot/reader.ts';
import { type IndexPath, titleOf } from './index-path.ts';
import { withFolders } from './with-folders.ts';

/** An `IndexPath` with its snapshot open. `top` is the entry at `path`. Whoever opened the tree closes the snapshot. */
export interface OpenTree extends IndexPath {
  snapshot: Snapshot;
  top: Entry;
  /** Once it is aborted, reading the tree throws. */
  signal?: AbortSignal;
}

export async function openTree(indexPath: IndexPath, signal?: AbortSignal): Promise<OpenTree> {
  signal?.throwIfAborted();
  const { index, scan = index.scans[0] } = indexPath;
  if (!scan) {
    const remedy = `\`alcove update ${index.name}\` scans it.`;
    throw new AlcoveError('not-found', `${index.name} has not been scanned yet`, { remedy });
  }
  const stored = await openSnapshot(snapshotFile(index.folder, scan));
  try {
    const isDatabase = index.kind === 'Database';
    const snapshot = isDatabase ? withFolders(stored) : stored;
    const path = isDatabase
      ? posix.resolve(commonFolder((stored.meta.roots ?? []) as string[]), indexPath.path)
      : posix.resolve('/', indexPath.path).slice(1);
    const top = await snapshot.entry(path);
    if (top) return { index, scan, path, snapshot, top, signal };
    throw new AlcoveError('not-found', `${titleOf({ index, path })}: no such file or folder in ${index.name}`, {
      remedy: await suggestName(snapshot, path),
    });
  } catch (error) {
    await stored.close();
    throw error;
  }
}

/** Opens and closes one tree at a time, so that hundreds of catalogs take no more memory than one. */
export async function* openEach(indexPaths: readonly IndexPath[], signal?: AbortSignal): AsyncGenerator<OpenTree> {
  for (const indexPath of indexPaths) {
    const tree = await openTree(indexPath, signal);
    try {
      yield tree;
    } finally {
      await tree.snapshot.close();
    }
  }
}

/** The top and all below it. Members are left out, unless they are asked for or the top is an archive or lies in one. */
export async function* entriesOf({ snapshot, path, top, signal }: OpenTree, archives = false): AsyncGenerator<Entry[]> {
  const withMembers = archives || top.member || top.archive;
  for await (const batch of snapshot.entries(path)) {
    signal?.throwIfAborted();
    yield withMembers ? batch : batch.filter((entry) => !entry.member);
  }
}

function commonFolder(roots: string[]): string {
  let folder = roots[0] ?? '/';
  while (!roots.every((root) => isWithin(root, folder))) folder = posix.dirname(folder);
  return folder;
}

/** A hint that names a similar entry in the same folder, if there is one. */
async function suggestName(snapshot: Snapshot, path: string): Promise<string | undefined> {
  const folder = posix.dirname(path);
  for await (const batch of snapshot.childBatches(folder === '.' ? '' : folder)) {
    const remedy = didYouMean(
      nameOf(path),
      batch.map((entry) => nameOf(entry.path)),
    );
    if (remedy) return remedy;
  }
  return undefined;
}
