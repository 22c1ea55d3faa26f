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

/** An open target. `path` is that of `top` in the snapshot, which whoever opened the tree closes. */
export interface OpenTree extends IndexPath {
  snapshot: Snapshot;
  top: Entry;
  /** Once it is aborted, reading the tree throws. */
  signal?: AbortSignal;
}

export async function openTree(target: IndexPath, signal?: AbortSignal): Promise<OpenTree> {
  signal?.throwIfAborted();
  const { index, scan = index.scans[0] } = target;
  if (!scan) {
    const remedy = `\`alcove update ${index.name}\` scans it.`;
    throw new AlcoveError('not-found', `${index.name} has not been scanned yet`, { remedy });
  }
  const stored = await openSnapshot(snapshotFile(index.folder, scan));
  try {
    const isDatabase = index.kind === 'Database';
    const snapshot = isDatabase ? withFolders(stored) : stored;
    const path = isDatabase
      ? posix.resolve(commonFolder((stored.meta.roots ?? []) as string[]), target.path)
      : posix.resolve('/', target.path).slice(1);
    const top = await snapshot.entry(path);
    if (top) return { index, scan, path, snapshot, top, signal };
    throw new AlcoveError('not-found', `${titleOf({ index, path })}: no such file or folder in ${index.name}`, {
      remedy: await nearName(snapshot, path),
    });
  } catch (error) {
    await stored.close();
    throw error;
  }
}

/** One at a time, so that hundreds of catalogs take no more memory than one. */
export async function* openEach(targets: readonly IndexPath[], signal?: AbortSignal): AsyncGenerator<OpenTree> {
  for (const target of targets) {
    const tree = await openTree(target, signal);
    try {
      yield tree;
    } finally {
      await tree.snapshot.close();
    }
  }
}

/** The top and all below it. Members are left out, unless they are asked for or the top is an archive or lies in one. */
export async function* entriesOf({ snapshot, path, top, signal }: OpenTree, archives = false): AsyncGenerator<Entry[]> {
  const all = archives || top.member || top.archive;
  for await (const batch of snapshot.entries(path)) {
    signal?.throwIfAborted();
    yield all ? batch : batch.filter((entry) => !entry.member);
  }
}

function commonFolder(roots: string[]): string {
  let folder = roots[0] ?? '/';
  while (!roots.every((root) => isWithin(root, folder))) folder = posix.dirname(folder);
  return folder;
}

async function nearName(snapshot: Snapshot, path: string): Promise<string | undefined> {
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
