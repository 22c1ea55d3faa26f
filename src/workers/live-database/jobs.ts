// What a live database's worker leaves to jobs. It goes on following changes while they run.
import { dirname } from 'node:path';
import { randomId } from '../../base/digest.ts';
import type { Paths } from '../../base/paths.ts';
import type { Folder } from '../../indexers/database/live/folder.ts';
import type { DatabaseRules } from '../../indexers/database/rules.ts';
import type { MediaChange } from '../../indexers/media/follow-changes.ts';
import { appendToLog, type ChangeBatch } from '../../store/changes/change-log.ts';
import { withDraft } from '../../store/draft.ts';
import { commitScan, type IndexRef, readIndex, snapshotFile } from '../../store/indexes.ts';
import { tryLock, withLock } from '../../store/lock.ts';
import { followMedia } from '../follow-media.ts';
import { runJob } from '../run-job.ts';
import type { FollowedScan } from './followed-scan.ts';

/** The locks of whoever scans the database, and of whoever writes its head. */
export interface LockNames {
  scan: string;
  commit: string;
}

export interface ChoreContext {
  paths: Paths;
  ref: IndexRef;
  rules: DatabaseRules;
  locks: LockNames;
  signal: AbortSignal;
  /** Runs `work` while the follower rests, unless the worker has given up this scan meanwhile. */
  whileResting: (followed: FollowedScan, work: () => Promise<void> | void) => Promise<void>;
}

/** Writes a new snapshot that holds the logged changes, since a long log slows every reader. */
export async function foldLog(followed: FollowedScan, context: ChoreContext): Promise<void> {
  const { paths, signal } = context;
  // If a scan is running, it will replace the snapshot anyway.
  const release = await tryLock(paths, context.locks.scan);
  if (!release) return;
  // The job may see some of these too. Applying them a second time gives the same result.
  const later: ChangeBatch[] = [];
  followed.savedDuringFold = later;
  const folded = followed.snapshot;
  try {
    await withDraft(dirname(followed.snapshot), async (output) => {
      const id = randomId();
      const entries = await runJob('fold-changes', { snapshot: folded, output, id }, { signal });
      const commit = async (): Promise<void> => {
        const index = readIndex(paths, context.ref);
        const scan = index?.scans[0];
        if (!scan || snapshotFile(index.folder, scan) !== folded || !followed.isCurrent(folded)) return;
        const snapshot = snapshotFile(index.folder, { id });
        // The log comes first, so that no reader sees the new snapshot without it.
        if (later.length > 0) appendToLog(snapshot, later);
        commitScan({ ...index, scans: [] }, output, { ...scan, id, entries });
        await followed.moveTo(snapshot);
      };
      await withLock(paths, context.locks.commit, () => context.whileResting(followed, commit), signal);
    });
  } finally {
    followed.savedDuringFold = undefined;
    await release();
  }
}

/** Brings folders that have no watch up to date, each with all below it. */
export async function refreshFolders(
  followed: FollowedScan,
  unwatched: Folder[],
  context: ChoreContext,
): Promise<void> {
  if (unwatched.length === 0) return;
  const { unfollowed } = followed.follower;
  const tops = new Map(unwatched.map((folder) => [folder.path, folder]));
  const input = { rules: context.rules, snapshot: followed.snapshot, tops: [...tops.keys()] };
  const subject = input.tops.slice(0, 3).join(', ');
  const { changes, mounts } = await runJob('compare-folders', input, { signal: context.signal, subject });
  await context.whileResting(followed, async () => {
    if (followed.snapshot !== input.snapshot) return;
    const { names } = followed;
    for (const [top, folders] of changes) {
      // It may have been moved or removed while the job ran.
      const folder = tops.get(top);
      if (!folder || !unfollowed.has(folder)) continue;
      for (const change of folders) await names.change(change, await names.kindsIn(change[0]));
    }
    for (const path of mounts) names.mounts.add(path);
    followed.save();
  });
}

export async function readTags(change: MediaChange | 'all', { paths, ref, signal }: ChoreContext): Promise<void> {
  const index = readIndex(paths, ref);
  if (index) await followMedia(paths, index, change, signal);
}
