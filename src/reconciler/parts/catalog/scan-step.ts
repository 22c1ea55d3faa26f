import { join } from 'node:path';
import { isWithin } from '../../../base/bytes.ts';
import { digest } from '../../../base/digest.ts';
import { AlcoveError, codeOf } from '../../../base/error.ts';
import { ALCOVE_FS, type Mount, mountHolding, readMountTable } from '../../../base/mount-table.ts';
import type { ScanOrder, ScanOutcome } from '../../../indexers/catalog/scan-folder.ts';
import { spins } from '../../../indexers/disks/block-device.ts';
import { isSameDisk } from '../../../indexers/disks/identity.ts';
import { isSameBinding } from '../../../indexers/disks/locate.ts';
import { removeJournals } from '../../../indexers/hash/journal.ts';
import { ancestorsAfter, asEarlier, nextSerial } from '../../../store/catalog/history.ts';
import {
  commitScan,
  indexFolder,
  isScanIntact,
  snapshotFile,
  type StoredIndex,
  writeIndex,
} from '../../../store/indexes.ts';
import { writeNote } from '../../../store/notes.ts';
import { runJob } from '../../../workers/run-job.ts';
import type { Execution } from '../../part.ts';
import { probeMachine } from '../../machine/probe.ts';

import { headAfter, JOB_FLAGS, withDraft } from './draft.ts';
import { type FoundDisk, lookAt } from './find-disk.ts';
import type { CatalogSeen } from './observe.ts';
import { isForced, scanRefusal } from './plan-scan.ts';
import { type CatalogPart, connectionNote, labelsOf, rulesHashOf } from './spec.ts';

export function scanCatalog(part: CatalogPart, seen: CatalogSeen, execution: Execution): Promise<void> {
  const { paths, intent, onProgress, signal } = execution;
  const disk = seen.disk as FoundDisk;
  const mounts = readMountTable();
  const run = (order: ScanOrder): Promise<ScanOutcome> =>
    runJob('scan-catalog', order, { onProgress, signal, subject: disk.real, nodeFlags: JOB_FLAGS });
  return withDraft(paths, part.owner.name, async (draft) => {
    const order = orderFor(part, seen, execution, draft, mounts);
    const scanning = run(order).catch((error: unknown) => {
      if (codeOf(error) !== 'damaged') throw error;
      if (isForced(intent)) return run({ ...order, previous: undefined });
      const remedy = 'An update with --force scans the disk afresh.';
      throw new AlcoveError('damaged', `the previous scan can't be read: ${(error as Error).message}`, { remedy });
    });
    const [result] = await Promise.allSettled([scanning]);
    await checkStillThere(disk, mounts, execution);
    if (result.status === 'rejected') throw result.reason;
    const outcome = result.value;
    await execution.commit(() => record(part, headAfter(paths, labelsOf(part), seen.index), outcome, order));
    writeNote(paths, connectionNote(part), disk.connection);
    if (outcome.is !== 'refused' || intent.goal !== 'update') return;
    const { why, remedy } = scanRefusal(part.owner.name, { dropped: outcome.dropped, of: outcome.had });
    throw new AlcoveError('refused', why, { remedy });
  });
}

function orderFor(
  part: CatalogPart,
  seen: CatalogSeen,
  execution: Execution,
  output: string,
  mounts: Mount[],
): ScanOrder {
  const { hash, archives, ignore } = part.spec;
  const { real, binding } = seen.disk as FoundDisk;
  const folder = indexFolder(execution.paths, { kind: 'Catalog', name: part.owner.name });
  const scans = seen.index?.scans ?? [];
  const current = scans[0];
  const forced = isForced(execution.intent);
  const mount = mountHolding(mounts, real);
  return {
    ...{ root: real, output, hash, archives, ignore },
    previous: current && !seen.damaged ? snapshotFile(folder, current) : undefined,
    otherDisk: current?.binding && !isSameDisk(current.binding, binding),
    relist: current && !current.binding,
    guard: !forced,
    mounts: forced ? [] : current?.mounts,
    oneReader: mount && spins(mount),
    journal: join(folder, digest([binding, hash])),
    meta: {
      binding,
      rulesHash: rulesHashOf(part.spec),
      ancestors: ancestorsAfter(current),
      serial: nextSerial(scans),
      imported: current?.imported,
    },
  };
}

/** What a walk met on a disk that was being pulled out is no news of the disk. */
async function checkStillThere(disk: FoundDisk, before: Mount[], { paths, intent }: Execution): Promise<void> {
  const machine = probeMachine(paths);
  const now = await lookAt(disk.real, machine);
  const isBack = now.is === 'found' && isSameBinding(disk.binding, now.binding);
  const remains = ({ id, device }: Mount): boolean =>
    machine.mounts.some((each) => each.id === id && each.device === device);
  const inside = before.filter(({ path, type }) => isWithin(path, disk.real) && type !== ALCOVE_FS);
  if (isBack && now.connection === disk.connection && inside.every(remains)) return;
  // To `apply` and `watch` an absent disk is no failure: their next pass says that it waits.
  const code = isBack || intent.goal === 'update' ? 'disconnected' : 'superseded';
  throw new AlcoveError(code, `a disk at ${disk.real} went away during the scan; the catalog is as it was`, {
    remedy: 'Connect it again. What was hashed will not be read twice.',
  });
}

function record({ spec }: CatalogPart, index: StoredIndex, outcome: ScanOutcome, order: ScanOrder): void {
  const { scan, dropped, had } = outcome;
  const [current, ...earlier] = index.scans;
  const checked = { at: Date.now(), rulesHash: scan.rulesHash, root: scan.root };
  if (outcome.is === 'refused') return writeIndex({ ...index, checked: { ...checked, refused: { dropped, of: had } } });
  const sameFolder = current?.binding !== undefined && isSameBinding(current.binding, scan.binding!);
  if (outcome.is === 'unchanged' && current && sameFolder) {
    const { free, total, warnings, root, mounts } = scan;
    writeIndex({ ...index, checked, scans: [{ ...current, free, total, warnings, root, mounts }, ...earlier] });
  } else {
    // Even with `keep: 0`, a scan is not given up for one of another folder, by other rules, or that had to be forced.
    const routine = sameFolder && current.rulesHash === scan.rulesHash && order.guard;
    // Nor does a damaged one push out a sound one.
    const ranked = index.scans.toSorted((a, b) => +isScanIntact(index.folder, b) - +isScanIntact(index.folder, a));
    const scans = asEarlier(ranked, routine ? spec.keep : Math.max(1, spec.keep));
    commitScan({ ...index, checked, scans }, order.output, scan);
  }
  removeJournals(index.folder);
}
