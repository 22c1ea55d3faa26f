import fs from 'node:fs';
import { temporaryFor } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { randomId } from '../../base/digest.ts';
import type { OnProgress } from '../../base/progress.ts';
import { formatCount } from '../../base/quantities.ts';
import type { HashAlgorithm } from '../../store/catalog/records.ts';
import { type NewScan, type ScanMeta, withScan, writeScan } from '../../store/catalog/scan-meta.ts';
import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';
import { openSnapshot } from '../../store/snapshot/reader.ts';
import { isSameBinding } from '../disks/locate.ts';
import { HashPass } from './hash-pass.ts';
import { KnownRot } from './known-rot.ts';
import { followMoves } from './moves/follow.ts';
import { MAX_DEPARTURES, MoveLedger } from './moves/ledger.ts';
import { Pairing } from './moves/pairing.ts';
import { Suspects, withSuspectsMarked } from './moves/suspects.ts';
import { WalkPass } from './walk-pass.ts';

export interface ScanOrder {
  /** A real path. */
  root: string;
  /** The snapshot file to write. */
  output: string;
  /** The snapshot file of the scan before. */
  previous?: string;
  /** The previous scan is of another disk, and nothing is taken over from it. */
  otherDisk?: boolean;
  /** The binding differs from the previous scan's, so the scan needs a record of its own even if no entry has changed. */
  newPlace?: boolean;
  hash: HashAlgorithm | 'none';
  archives: boolean;
  /** List archives afresh, since the previous scan is from a tool that did not know their members' sizes. */
  relist?: boolean;
  /** The code page of the names in zips. */
  encoding?: string;
  ignore: string[];
  /** Stop before hashing if over half of the previous scan would be dropped. Without it, a disk that is new on a mount point is scanned. */
  guard?: boolean;
  /** Files to read again, whose contents are then taken as right. */
  rehash?: {
    /** Files and folders, spelled as in the scan. `''` is the whole source. */
    paths: string[];
    /** More of them, which a wildcard matched. These do not count as listed. */
    matched?: string[];
    /** Accept every rotted file among them. Otherwise a rotted file is accepted only if its own path is listed. */
    acceptRot?: boolean;
  };
  /** The mounts that the previous scan met. What was on one that is absent now is kept. */
  mounts?: string[];
  /** Read in order, from one thread, as suits a disk that spins. */
  oneReader?: boolean;
  /** The prefix of the files in which hashes are noted, so that a later attempt can resume. */
  journal?: string;
  /** What the snapshot is to say of itself, beside what the scan finds. */
  meta?: Partial<ScanMeta>;
}

export interface ScanOutcome {
  /** A refused scan leaves no file. */
  is: 'changed' | 'unchanged' | 'refused';
  scan: NewScan;
  /** How many entries the previous scan had, and how many of them have gone. */
  had: number;
  dropped: number;
  /** How many entries are new, and how many differ from before. */
  added: number;
  modified: number;
  /** How many entries were followed to another path. They count as neither dropped nor added. */
  moved: number;
  /** How many rotted files `rehash` left marked, since they were not named. */
  keptRotted: number;
  /**
   * The scan is `unchanged`, but the new file knows more that is never exported, such as inode numbers. It has the
   * previous scan's id and record, and should take the place of that scan's file.
   */
  refreshed?: true;
  /** The scan has `changed` only in its `unseen` marks and link groups, so it should replace the previous one in the history. */
  marksOnly?: true;
}

/**
 * Scans a folder into a snapshot. The walk writes it, and each later pass that has work to do writes it again: one
 * follows moves, and one hashes. So the total to hash is known beforehand, and a refused scan reads no file.
 */
export async function scanFolder(order: ScanOrder, onProgress: OnProgress): Promise<ScanOutcome> {
  const previous = order.previous === undefined ? undefined : await openSnapshot(order.previous);
  const ledger = previous && !order.otherDisk ? new MoveLedger(order.output, order.archives) : undefined;
  try {
    return await runPasses(order, previous, ledger, onProgress);
  } finally {
    ledger?.close();
    await previous?.close();
  }
}

async function runPasses(
  order: ScanOrder,
  previous: Snapshot | undefined,
  ledger: MoveLedger | undefined,
  onProgress: OnProgress,
): Promise<ScanOutcome> {
  const { root, output, relist } = order;
  const walk = new WalkPass(order, previous, onProgress);
  const knownRot = await KnownRot.of(previous);
  const hashing = new HashPass(order, walk, knownRot);
  const { tally, warnings, archives } = walk;
  const base = { id: randomId(), at: Date.now(), rulesHash: '', ...spaceAt(root), root, ...order.meta };
  const before = previous?.meta.scan as ScanMeta | undefined;
  const isSameFolder = before?.binding && base.binding && isSameBinding(before.binding, base.binding);
  const isRefresh = (): boolean =>
    isSameFolder === true && !order.newPlace && tally.refreshed && !tally.changed && !tally.annotated;
  const describe = (): ScanMeta => {
    const found = { ...walk.facts, warnings: warnings.lines, pastRot: knownRot.latest };
    return before && isRefresh() ? { ...before, ...found } : { ...base, ...found, hash: hashing.algorithm };
  };

  function rewrite(pass: (batches: AsyncIterable<Entry[]>) => AsyncIterable<Entry[]>): Promise<NewScan> {
    const draft = temporaryFor(output);
    fs.renameSync(output, draft);
    const written = withScan(draft, (snapshot) => writeScan(output, pass(snapshot.entries()), describe));
    return written.finally(() => fs.rmSync(draft, { force: true }));
  }

  async function* reporting(batches: AsyncIterable<Entry[]>): AsyncGenerator<Entry[]> {
    for await (const batch of batches) {
      walk.report();
      yield batch;
    }
  }

  function outcome(is: ScanOutcome['is']): ScanOutcome {
    const { had, dropped, added, modified } = tally;
    const counts = { had, dropped, added, modified, moved: pairing?.moved ?? 0, keptRotted: hashing.keptRotted };
    if (is === 'changed' || !isRefresh()) return { is, scan, ...counts };
    return { is, scan: { ...scan, ...spaceAt(root), root, rulesHash: base.rulesHash }, ...counts, refreshed: true };
  }

  // A file that lacks a hash will get one by a move or by being read. Either way, the snapshot is written again.
  const isScratch = (): boolean => hashing.isNeeded;
  let scan = await writeScan(output, hashing.counting(walk.entries(ledger)), describe, isScratch);
  const pairing = ledger && ledger.arrivals.count > 0 ? new Pairing(ledger, tally) : undefined;
  if (order.guard && tally.dropped - (pairing?.vacatedFolders ?? 0) > tally.had / 2) {
    fs.rmSync(output);
    return outcome('refused');
  }
  if (ledger && pairing && (pairing.hasEffect || ledger.hasArchives)) {
    if (ledger.overflowed)
      warnings.add(`only the first ${formatCount(MAX_DEPARTURES)} entries that left were followed`);
    scan = await rewrite((batches) => hashing.counting(followMoves(reporting(batches), { pairing, archives, relist })));
  }
  if (hashing.isNeeded) {
    const suspects = ledger?.hasContents && pairing ? new Suspects(ledger, pairing) : undefined;
    scan = await rewrite((batches) => hashing.entries(batches, suspects, onProgress));
    const origins = suspects?.origins();
    if (origins?.size) scan = await rewrite((batches) => withSuspectsMarked(reporting(batches), origins, warnings));
  }
  if (tally.changed) return outcome('changed');
  return tally.annotated ? { ...outcome('changed'), marksOnly: true } : outcome('unchanged');
}

function spaceAt(root: string): Pick<ScanMeta, 'free' | 'total'> {
  const { bsize, bavail, blocks } = fs.statfsSync(fsPath(root));
  return { free: bavail * bsize, total: blocks * bsize };
}
