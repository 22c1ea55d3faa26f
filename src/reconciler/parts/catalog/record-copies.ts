// Stores what `backup`, `restore` and `repair` have put on a disk or learnt of one. As after `verify`, the amended scan
// takes the place of the current one, so the history of real scans stays as it is.
import { AlcoveError } from '../../../base/error.ts';
import { groupBy } from '../../../base/group-by.ts';
import { stallTimeout } from '../../../base/installation.ts';
import { readMountTable } from '../../../base/mount-table.ts';
import type { Paths } from '../../../base/paths.ts';
import type { OnProgress } from '../../../base/progress.ts';
import type { DiskOutcome } from '../../../fs/copies/fill-disk.ts';
import type { RotFound } from '../../../fs/copies/transfer.ts';
import { Verification } from '../../../indexers/compare/verification.ts';
import { withDraft } from '../../../store/draft.ts';
import { commitScan, type IndexRef, readIndex, type StoredIndex } from '../../../store/indexes.ts';
import type { JobOptions } from '../../../workers/run-job.ts';
import { knownDisk } from '../policy/order.ts';
import { headToCommit, outsidePass } from './commit.ts';
import { lockCatalog, recordVerify } from './record-verify.ts';

/** A sync reports no progress, and on a slow stick it can take minutes. */
const STALL_FACTOR = 5;

export function copyingOptions(subject: string, signal: AbortSignal, onProgress: OnProgress): JobOptions {
  return { subject, signal, onProgress, stallMs: STALL_FACTOR * stallTimeout() };
}

/** Waits for any scan of the catalog to end, and keeps others from starting while `work` runs. */
export async function withCatalogLock<T>(
  paths: Paths,
  catalog: IndexRef,
  signal: AbortSignal,
  work: () => Promise<T> | T,
): Promise<T> {
  const release = await lockCatalog(paths, catalog, true, signal);
  try {
    return await work();
  } finally {
    await release?.();
  }
}

/** Has `job` write to a catalog's disk and draft its scan in `output`, and commits that draft. */
export function writeToDisk<Outcome extends DiskOutcome>(
  paths: Paths,
  name: string,
  signal: AbortSignal,
  job: (index: StoredIndex, root: string, output: string) => Promise<Outcome>,
): Promise<Outcome> {
  const ref = { kind: 'Catalog', name } as const;
  return withCatalogLock(paths, ref, signal, () => {
    const index = readIndex(paths, ref);
    const root = index && knownDisk(index, readMountTable()).root;
    if (!index || root === undefined) {
      const where = index?.location ? ` (location: ${index.location})` : '';
      throw new AlcoveError('disconnected', `the disk of ${name} is not connected${where}`);
    }
    return withDraft(index.folder, async (output) => {
      const outcome = await job(index, root, output);
      const { scan } = outcome;
      if (!scan) return outcome;
      await outsidePass(paths, undefined, signal).commit(() => {
        const { scans, ...head } = headToCommit(paths, readIndex(paths, ref) ?? index, index);
        commitScan({ ...head, seen: Date.now(), scans: scans.slice(1) }, output, scan);
      });
      return outcome;
    });
  });
}

/** Marks the sources that were found rotted, so that they stop counting. Returns the catalogs that have changed. */
export async function recordRot(paths: Paths, rot: RotFound[], signal: AbortSignal): Promise<string[]> {
  const changed: string[] = [];
  for (const [name, found] of groupBy(rot, ({ index }) => index)) {
    const index = readIndex(paths, { kind: 'Catalog', name });
    const verification = new Verification();
    for (const { entry, hash } of found) verification.add(entry, 'rotted', hash);
    if (index && (await recordVerify(paths, index, verification, { wait: true, signal }))) changed.push(name);
  }
  return changed;
}
