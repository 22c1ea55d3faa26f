// Runs the jobs that write an index's fields. The reconciler and a live worker may both want to, so they take turns.
import { basename } from 'node:path';
import { hasPackage } from '../base/installation.ts';
import type { Paths } from '../base/paths.ts';
import type { MediaChange } from '../indexers/media/follow-changes.ts';
import { isMediaName } from '../indexers/media/kinds.ts';
import { openFields } from '../store/fields/store.ts';
import { readIndex, snapshotFile, type StoredIndex } from '../store/indexes.ts';
import { withLock } from '../store/lock.ts';
import { runJob } from './run-job.ts';

export function canReadMedia(): boolean {
  return hasPackage('music-metadata');
}

export function withFieldsLock<T>(
  paths: Paths,
  { kind, folder }: StoredIndex,
  work: () => Promise<T> | T,
  signal?: AbortSignal,
): Promise<T> {
  return withLock(paths, `fields-${kind}-${basename(folder)}`, work, signal);
}

/** For a live database: reads the files of one change, or with `all` checks every media file for one that it missed. */
export async function followMedia(
  paths: Paths,
  database: StoredIndex,
  change: MediaChange | 'all',
  signal?: AbortSignal,
): Promise<void> {
  if (!canReadMedia()) return;
  if (change !== 'all' && change.removed.length === 0 && !change.changed.some(isMediaName)) return;
  const options = { signal, subject: `the media of ${database.name}` };

  async function follow(): Promise<void> {
    // It may have been scanned again while the lock was awaited.
    const index = readIndex(paths, database);
    const scan = index?.scans[0];
    if (!scan) return;
    if (change === 'all') {
      await runJob('read-media', { index, snapshot: snapshotFile(index.folder, scan) }, options);
      return;
    }
    const changed = change.changed.filter(isMediaName);
    const removed = withFields(index, change.removed);
    if (changed.length + removed.length > 0) await runJob('follow-media', { index, changed, removed }, options);
  }
  return withFieldsLock(paths, database, follow, signal);
}

/** Those of the paths that have a record, or have one below them. Most files that come and go are no media. */
function withFields({ folder }: StoredIndex, paths: string[]): string[] {
  const store = paths.length > 0 ? openFields(folder) : undefined;
  try {
    // Each look sorts the log of changes, so past a few it is quicker to let the job have them all.
    return paths.length > 100 ? paths : paths.filter((path) => store?.records(path).next().done === false);
  } finally {
    store?.close();
  }
}
