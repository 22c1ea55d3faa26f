import { posix } from 'node:path';
import { commonFolder } from '../../base/bytes.ts';
import { nameOf } from '../../base/entry-path.ts';
import { AlcoveError } from '../../base/error.ts';
import { didYouMean } from '../../base/suggest.ts';
import { snapshotFile } from '../../store/indexes.ts';
import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';
import { openSnapshot } from '../../store/snapshot/reader.ts';
import { type IndexPath, titleOf } from './index-path.ts';
import { entriesNamed, normalName } from './same-name.ts';
import { withFolders } from './with-folders.ts';

/** An `IndexPath` with its snapshot open. `top` is the entry at `path`. Whoever opened the tree closes the snapshot. */
export interface OpenTree extends IndexPath {
  snapshot: Snapshot;
  top: Entry;
  /** A wildcard chose it, so the user did not type this very path. */
  byWildcard?: boolean;
  /** Once it is aborted, reading the tree throws. */
  signal?: AbortSignal;
}

/** Opens the one place that a path names. A wildcard that fits several is refused. */
export async function openTree(indexPath: IndexPath, signal?: AbortSignal): Promise<OpenTree> {
  const scan = await openScan(indexPath, signal);
  try {
    let only: OpenTree | undefined;
    for await (const tree of treesIn(scan)) {
      if (only) {
        throw new AlcoveError('usage', `${titleOf(scan)} fits more than one name`, {
          remedy: `Name one, such as ${titleOf(only)} or ${titleOf(tree)}.`,
        });
      }
      only = tree;
    }
    if (only) return only;
    throw await notFound(scan);
  } catch (error) {
    await scan.snapshot.close();
    throw error;
  }
}

/**
 * A tree for each place that the paths name. It opens and closes one snapshot at a time, so that hundreds of catalogs
 * take no more memory than one. A wildcard must fit something, but not in each catalog.
 */
export async function* openEach(indexPaths: readonly IndexPath[], signal?: AbortSignal): AsyncGenerator<OpenTree> {
  const pathsFound = new Set<string>();
  for (const [at, indexPath] of indexPaths.entries()) {
    const scan = await openScan(indexPath, signal);
    try {
      let isFound = false;
      for await (const tree of treesIn(scan)) {
        isFound = true;
        yield tree;
      }
      const { path, wildcards } = indexPath;
      if (isFound) {
        pathsFound.add(path);
        continue;
      }
      const mayFitElsewhere = pathsFound.has(path) || indexPaths.slice(at + 1).some((later) => later.path === path);
      if (!wildcards || !mayFitElsewhere) throw await notFound(scan);
    } finally {
      await scan.snapshot.close();
    }
  }
}

/** An open snapshot, and a path from its root that has not been looked up yet. */
type OpenScan = Omit<OpenTree, 'top'>;

async function openScan(indexPath: IndexPath, signal?: AbortSignal): Promise<OpenScan> {
  signal?.throwIfAborted();
  const { index, scan = index.scans[0] } = indexPath;
  if (!scan) {
    const remedy = `\`alcove update ${index.name}\` scans it.`;
    throw new AlcoveError('not-found', `${index.name} has not been scanned yet`, { remedy });
  }
  const stored = await openSnapshot(snapshotFile(index.folder, scan));
  const isDatabase = index.kind === 'Database';
  const path = isDatabase
    ? posix.resolve(commonFolder((stored.meta.roots ?? []) as string[]), indexPath.path)
    : posix.resolve('/', indexPath.path).slice(1);
  return { ...indexPath, scan, path, snapshot: isDatabase ? withFolders(stored) : stored, signal };
}

async function* treesIn({ wildcards = false, ...scan }: OpenScan): AsyncGenerator<OpenTree> {
  for await (const top of entriesNamed(scan.snapshot, scan.path, wildcards)) {
    scan.signal?.throwIfAborted();
    const byWildcard = normalName(top.path) !== normalName(scan.path);
    yield { ...scan, path: top.path, top, byWildcard };
  }
}

async function notFound(scan: OpenScan): Promise<AlcoveError> {
  return new AlcoveError('not-found', `${titleOf(scan)}: no such file or folder in ${scan.index.name}`, {
    remedy: await suggestName(scan.snapshot, scan.path),
  });
}

/** The top and all below it. Members are left out, unless they are asked for or the top is an archive or lies in one. */
export async function* entriesOf({ snapshot, path, top, signal }: OpenTree, archives = false): AsyncGenerator<Entry[]> {
  const withMembers = archives || top.member || top.archive;
  for await (const batch of snapshot.entries(path)) {
    signal?.throwIfAborted();
    yield withMembers ? batch : batch.filter((entry) => !entry.member);
  }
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
