// The long step that scans a disk into a catalog.
import { join } from 'node:path';
import { isWithin } from '../../../base/bytes.ts';
import { digest, randomId } from '../../../base/digest.ts';
import { AlcoveError, causeOf, codeOf } from '../../../base/error.ts';
import { ALCOVE_FS, type Mount, mountHolding, readMountTable } from '../../../base/mount-table.ts';
import type { ScanOrder, ScanOutcome } from '../../../indexers/catalog/scan-folder.ts';
import { backingAt, hasSameBacking } from '../../../indexers/disks/backing.ts';
import { spins } from '../../../indexers/disks/block-device.ts';
import { changesOf, isLookalike, isSameDisk } from '../../../indexers/disks/identity.ts';
import { isSameBinding } from '../../../indexers/disks/locate.ts';
import { removeJournals } from '../../../indexers/hash/journal.ts';
import { ancestorsAfter, asEarlier, nextSerial } from '../../../store/catalog/history.ts';
import { DAMAGED_ENDING } from '../../../store/catalog/marks.ts';
import type { Backing } from '../../../store/catalog/records.ts';
import { withDraft } from '../../../store/draft.ts';
import {
  commitScan,
  isScanIntact,
  replaceScanFile,
  type ScanRecord,
  snapshotFile,
  type StoredIndex,
  writeIndex,
} from '../../../store/indexes.ts';
import { writeNote } from '../../../store/notes.ts';
import { runJob } from '../../../workers/run-job.ts';
import { probeMachine } from '../../machine/probe.ts';
import { type Execution, required } from '../../part.ts';
import { countedRescan, type Rescan } from '../../rescan.ts';
import { catalogFolder, headToCommit } from './commit.ts';
import { type FoundDisk, lookAt } from './find-disk.ts';
import type { CatalogObservation } from './observe.ts';
import { isForced, problemOfObstacle, scanRefusal, updateCommand } from './plan-scan.ts';
import { type CatalogPart, connectionNote, labelsOf, rulesHashOf } from './spec.ts';

export function scanCatalog(
  part: CatalogPart,
  observation: CatalogObservation,
  execution: Execution,
): Promise<Rescan | undefined> {
  const { paths, intent } = execution;
  const { name } = part.owner;
  const { index } = observation;
  const disk = required(observation.disk.is === 'found' ? observation.disk : undefined, 'the disk');
  const mounts = readMountTable();

  return withDraft(catalogFolder(paths, name), async (output) => {
    const order = { ...scanOrder(part, observation, disk, mounts, execution), output };
    // If the disk went away, that is reported in place of any result or error of the scan.
    const outcome = await runScan(name, order, execution).finally(() => checkStillThere(disk, mounts, execution));
    await execution.commit(() => saveOutcome(part, headToCommit(paths, labelsOf(part), index), outcome, order));
    writeNote(paths, connectionNote(part), disk.connection);

    if (intent.goal !== 'update') return undefined;
    const { added, modified, moved, dropped, had } = outcome;
    if (outcome.is === 'refused') throw AlcoveError.from(problemOfObstacle(scanRefusal(name, { dropped, of: had })));
    const current = index?.scans[0];
    if (!current) return undefined;
    const rescan = countedRescan({ added, changed: modified, moved, removed: dropped });
    const changes = current.binding ? changesOf(current.binding, disk.binding) : [];
    if (changes.length === 0) return rescan;
    return { ...rescan, summary: `${rescan.summary}; its disk now has ${changes.join(', and ')}` };
  });
}

async function runScan(
  name: string,
  order: ScanOrder,
  { intent, onProgress, signal }: Execution,
): Promise<ScanOutcome> {
  const options = { onProgress, signal, subject: order.root };
  try {
    return await runJob('scan-catalog', order, options);
  } catch (error) {
    if (codeOf(error) !== 'damaged') throw error;
    if (isForced(intent)) return runJob('scan-catalog', { ...order, previous: undefined }, options);
    throw new AlcoveError('damaged', `the previous scan can't be read: ${causeOf(error)}`, {
      remedy: `${updateCommand(name, ' --force')} scans the disk afresh.`,
    });
  }
}

function scanOrder(
  { owner, spec }: CatalogPart,
  { index, damaged }: CatalogObservation,
  { real, binding }: FoundDisk,
  mounts: Mount[],
  { paths, intent }: Execution,
): Omit<ScanOrder, 'output'> {
  const { hash, archives, ignore, encoding } = spec;
  const folder = catalogFolder(paths, owner.name);
  const scans = index?.scans ?? [];
  const current = scans[0];
  const forced = isForced(intent);
  const mount = mountHolding(mounts, real);
  const otherDisk = current?.binding && !isSameDisk(current.binding, binding);
  const isAsVerified = current?.binding && !otherDisk && !isLookalike(current.binding, binding);
  const backing = withAbsentMounts(backingAt(real, mounts), forced || otherDisk ? undefined : current);
  const scanned = { ...binding, backing };
  const isSamePlace =
    current?.binding && isSameBinding(current.binding, binding) && hasSameBacking(current.binding, scanned);
  const hadRot = current?.hadRot ?? (current?.rotted ? true : undefined);
  const isHashedAfresh = !current?.hash || otherDisk || damaged;
  const rehash = intent.goal === 'update' ? intent.rehash?.find(({ name }) => name === owner.name) : undefined;
  return {
    root: real,
    encoding,
    newPlace: !isSamePlace,
    rehash: rehash && { paths: rehash.paths, matched: rehash.matched, acceptRot: forced },
    hash,
    archives,
    ignore: hadRot ? [...ignore, `*${DAMAGED_ENDING}`] : ignore,
    previous: current && !damaged ? snapshotFile(folder, current) : undefined,
    otherDisk,
    relist: current && !current.binding,
    guard: !forced,
    mounts: forced ? [] : current?.mounts,
    oneReader: mount && spins(mount),
    // A hash that an earlier attempt noted may be of the contents before the change that `rehash` is to accept.
    journal: join(folder, rehash ? randomId() : digest([binding, hash])),
    meta: {
      binding: scanned,
      verified: isAsVerified ? current.verified : undefined,
      hashedSince: isHashedAfresh ? Date.now() : current.hashedSince,
      hadRot,
      rulesHash: rulesHashOf(spec),
      ancestors: ancestorsAfter(current),
      serial: nextSerial(scans),
      imported: current?.imported,
    },
  };
}

/** A scan keeps the entries of a file system that was mounted inside the source, so it must keep where they are too. */
function withAbsentMounts(backing: Backing[], previous: ScanRecord | undefined): Backing[] {
  const isAbsent = ({ at }: Backing): boolean =>
    previous?.mounts?.includes(at) === true && !backing.some((place) => place.at === at);
  return [...backing, ...(previous?.binding?.backing?.filter(isAbsent) ?? [])];
}

/** Throws if the disk, or a mount inside it, went away during the scan. Its files would be recorded as deleted. */
export async function checkStillThere(
  disk: FoundDisk,
  mountsBefore: Mount[],
  { paths, intent }: Execution,
): Promise<void> {
  const machine = probeMachine(paths);
  const now = await lookAt(disk.real, machine);
  const isThere = now.is === 'found' && isSameBinding(disk.binding, now.binding);
  const isStillMounted = ({ id, device }: Mount): boolean =>
    machine.mounts.some((each) => each.id === id && each.device === device);
  const inside = mountsBefore.filter(({ path, type }) => isWithin(path, disk.real) && type !== ALCOVE_FS);
  if (isThere && now.connection === disk.connection && inside.every(isStillMounted)) return;
  // For `apply` and `watch`, an absent disk is not a failure. Their next pass reports that the catalog waits.
  const code = isThere || intent.goal === 'update' ? 'disconnected' : 'superseded';
  throw new AlcoveError(code, `a disk at ${disk.real} went away during the scan; the catalog is as it was`, {
    remedy: 'Connect it again. What was hashed will not be read twice.',
  });
}

function saveOutcome({ spec }: CatalogPart, index: StoredIndex, outcome: ScanOutcome, order: ScanOrder): void {
  const { scan, dropped, had } = outcome;
  const [current, ...earlier] = index.scans;
  const source = typeof spec.source === 'string' ? spec.source : undefined;
  const checked = { at: Date.now(), rulesHash: scan.rulesHash, root: scan.root, source };
  if (outcome.is === 'refused') return writeIndex({ ...index, checked: { ...checked, refused: { dropped, of: had } } });

  const isSameFolder = current?.binding && scan.binding && isSameBinding(current.binding, scan.binding);
  // A refreshed draft has the id of the current scan, so it can't be stored beside it.
  if (outcome.is === 'unchanged' && current && (outcome.refreshed || !order.newPlace)) {
    // A scan which found nothing does not push an earlier one out of the history.
    const { free, total, warnings, root, mounts, mountedDisks } = scan;
    const { binding, verified } = order.meta ?? {};
    const latest = { free, total, warnings, root, mounts, mountedDisks, binding, verified };
    if (outcome.refreshed) replaceScanFile({ ...index, checked }, order.output, { ...current, ...scan, ...latest });
    else writeIndex({ ...index, checked, scans: [{ ...current, ...latest }, ...earlier] });
  } else if (outcome.marksOnly && !order.newPlace) {
    commitScan({ ...index, checked, scans: earlier }, order.output, scan);
  } else {
    // Even with `keep: 0`, one scan is kept if the new one is of another folder, follows other rules, or was forced.
    const isRoutine = isSameFolder && current.rulesHash === scan.rulesHash && order.guard;
    const keep = isRoutine ? spec.keep : Math.max(1, spec.keep);
    // Intact scans come first, so that a damaged one never pushes one of them out.
    const intact = index.scans.filter((each) => isScanIntact(index.folder, each));
    const damaged = index.scans.filter((each) => !intact.includes(each));
    const found = order.otherDisk ? undefined : index.found;
    commitScan({ ...index, checked, found, scans: asEarlier([...intact, ...damaged], keep) }, order.output, scan);
  }
  removeJournals(index.folder);
}
