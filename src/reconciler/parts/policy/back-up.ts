// Makes the copies that a policy lacks, for `alcove backup` and for `auto: true`. A job plans, and for each disk and
// slice a job copies and drafts the disk's scan. The draft is committed last, so a catalog never lists a file that is
// not on its disk for good.
import fs from 'node:fs';
import { join } from 'node:path';
import { temporaryFor } from '../../../base/atomic-write.ts';
import { codeOf, problemOf, sentenceOf } from '../../../base/error.ts';
import { readMountTable } from '../../../base/mount-table.ts';
import type { Paths } from '../../../base/paths.ts';
import type { Progress } from '../../../base/progress.ts';
import { selects, splitIndexPath } from '../../../base/resource-ref.ts';
import type { BackupPlan } from '../../../fs/copies/plan-backup.ts';
import { addTransfer, emptyTransfer, type RotFound, type Transfer } from '../../../fs/copies/transfer.ts';
import type { PolicyOrder } from '../../../indexers/copies/policy.ts';
import { readIndex, writeIndex } from '../../../store/indexes.ts';
import { makePrivateFolder } from '../../../store/json-file.ts';
import { withLock } from '../../../store/lock.ts';
import { runJob } from '../../../workers/run-job.ts';
import { outsidePass } from '../catalog/commit.ts';
import { copyingOptions, recordRot, withCatalogLock, writeToDisk } from '../catalog/record-copies.ts';
import { knownDisk, situationOf } from './order.ts';
import type { PolicyPartSpec } from './spec.ts';

/** One backup runs at a time, or two would both make the last copy that a file lacks. */
const BACKUP_LOCK = 'backup';

export interface BackupWork {
  paths: Paths;
  signal: AbortSignal;
  /** `disk` is undefined while the work is planned, and `progress` once that part has ended. */
  onProgress: (disk: string | undefined, progress: Progress | undefined) => void;
}

export interface Backup {
  disks: (Transfer & { name: string })[];
  /** The catalogs whose scans have changed. */
  changed: string[];
}

type Share = BackupPlan['shares'][number];

/** What `backUp` would copy. */
export async function predictBackup(spec: PolicyPartSpec, work: BackupWork): Promise<Backup> {
  const { shares } = await planFor(orderNow(spec, work.paths), undefined, work);
  const disks = shares.map(({ name, files, size }) => ({ name, ...emptyTransfer(), copied: { files, size } }));
  return { disks, changed: [] };
}

export function backUp(spec: PolicyPartSpec, work: BackupWork): Promise<Backup> {
  const { paths, signal } = work;
  const run = async (): Promise<Backup> => {
    await waitForScans(spec, work);
    const folder = temporaryFor(join(paths.data, 'backup'));
    makePrivateFolder(folder);
    try {
      const order = orderNow(spec, paths);
      const { shares, spaces } = await planFor(order, folder, work);
      await outsidePass(paths, undefined, signal).commit(() => noteSpaces(paths, spaces));
      const changed = new Set<string>();
      const disks: Backup['disks'] = [];
      for (const share of shares) disks.push({ name: share.name, ...(await fill(share, spec, changed, work)) });
      return { disks, changed: [...changed] };
    } finally {
      fs.rmSync(folder, { recursive: true, force: true });
    }
  };
  return withLock(paths, BACKUP_LOCK, run, signal);
}

function orderNow(spec: PolicyPartSpec, paths: Paths): PolicyOrder {
  return situationOf(spec, paths, readMountTable(), Date.now()).order;
}

/** A disk that has just been connected may be being scanned, and the plan should know what that finds. */
async function waitForScans(spec: PolicyPartSpec, { paths, signal }: BackupWork): Promise<void> {
  const selectors = [...spec.fill, ...spec.files.map((text) => splitIndexPath(text).selector)];
  for (const catalog of spec.catalogs) {
    if (selectors.some((each) => selects(each, catalog)))
      await withCatalogLock(paths, catalog, signal, () => undefined);
  }
}

async function planFor(policy: PolicyOrder, folder: string | undefined, work: BackupWork): Promise<BackupPlan> {
  if (!policy.disks.some(({ fill, root }) => fill && root !== undefined)) return { shares: [], spaces: [] };
  const onProgress = (progress: Progress): void => work.onProgress(undefined, progress);
  try {
    return await runJob(
      'plan-backup',
      { policy, folder },
      { signal: work.signal, onProgress, subject: 'a disk to fill' },
    );
  } finally {
    work.onProgress(undefined, undefined);
  }
}

/** With the space that a disk has now, `status` does not ask for it in vain. The caller holds the pass lock. */
function noteSpaces(paths: Paths, spaces: BackupPlan['spaces']): void {
  for (const { name, free, total } of spaces) {
    const index = readIndex(paths, { kind: 'Catalog', name });
    const [current, ...earlier] = index?.scans ?? [];
    // A disk that has left since the plan began may have been measured as the empty folder that it leaves behind.
    const isConnected = index && knownDisk(index, readMountTable()).root !== undefined;
    if (isConnected && current) writeIndex({ ...index, scans: [{ ...current, free, total }, ...earlier] });
  }
}

async function fill(share: Share, spec: PolicyPartSpec, changed: Set<string>, work: BackupWork): Promise<Transfer> {
  const { paths, signal } = work;
  const { name } = share;
  const transfer = emptyTransfer();
  const rot: RotFound[] = [];
  try {
    for (const slice of share.slices) {
      const before = transfer.copied.size + transfer.present.size + transfer.failed.size;
      const onProgress = (progress: Progress): void =>
        work.onProgress(name, { ...progress, done: Math.min(before + progress.done, share.size), total: share.size });
      const outcome = await writeToDisk(paths, name, signal, (index, root, output) => {
        // Hours may have passed since the plan, so the sources are looked for again.
        const sources = orderNow(spec, paths).disks.filter((disk) => disk.root !== undefined);
        return runJob('fill-disk', { index, root, slice, sources, output }, copyingOptions(root, signal, onProgress));
      });
      if (outcome.scan) changed.add(name);
      addTransfer(transfer, outcome.transfer);
      rot.push(...outcome.rot);
      if (transfer.stopped !== undefined) break;
    }
  } catch (error) {
    // One disk that fails must not keep the others from being filled.
    if (signal.aborted || codeOf(error) === 'internal') throw error;
    transfer.stopped = sentenceOf(problemOf(error));
  } finally {
    work.onProgress(name, undefined);
  }
  for (const source of await recordRot(paths, rot, signal)) changed.add(source);
  return transfer;
}
