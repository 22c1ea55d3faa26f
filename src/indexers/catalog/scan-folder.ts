import fs from 'node:fs';
import { temporaryFor } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { randomId } from '../../base/digest.ts';
import type { OnProgress } from '../../base/progress.ts';
import type { HashAlgorithm } from '../../store/catalog/records.ts';
import { type NewScan, type ScanMeta, withScan, writeScan } from '../../store/catalog/scan-meta.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { openSnapshot } from '../../store/snapshot/reader.ts';
import { hashEntries } from '../hash/hash-entries.ts';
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
  hash: HashAlgorithm | 'none';
  archives: boolean;
  /** List archives afresh, since the previous scan is from a tool that did not know their members' sizes. */
  relist?: boolean;
  ignore: string[];
  /** Stop before hashing if over half of the previous scan would be dropped. */
  guard?: boolean;
  /** Files to read again, whose contents are then taken as right. */
  rehash?: {
    /** Files and folders, spelled as in the scan. `''` is the whole source. */
    paths: string[];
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
}

/** Scans a folder into a snapshot. Hashing is a second pass, so its total is known and a refused scan hashes nothing. */
export async function scanFolder(order: ScanOrder, onProgress: OnProgress): Promise<ScanOutcome> {
  const { root, output, hash } = order;
  const walk = new WalkPass(order, onProgress);
  const base = { id: randomId(), at: Date.now(), rulesHash: '', ...spaceAt(root), root, ...order.meta };
  const describe = (): ScanMeta => ({ ...base, ...walk.facts });
  const previous = order.previous === undefined ? undefined : await openSnapshot(order.previous);
  let scan = await writeScan(output, walk.entries(previous?.entries()), describe).finally(() => previous?.close());
  const { had, dropped, added, modified } = walk.tally;
  if (order.guard && dropped > had / 2) {
    fs.rmSync(output);
    return { is: 'refused', scan, had, dropped, added, modified, moved: 0, keptRotted: 0 };
  }
  if (hash !== 'none' && walk.toHash.files > 0) {
    const draft = temporaryFor(output);
    fs.renameSync(output, draft);
    const work = {
      ...walk.toHash,
      root,
      algorithm: hash,
      journal: order.journal,
      oneReader: order.oneReader ?? false,
      wants: (entry: Entry) => walk.wantsHash(entry),
      onResult: (entry: Entry, failure?: string) => walk.noteHash(entry, failure),
    };
    scan = await withScan(draft, (snapshot) =>
      writeScan(output, hashEntries(snapshot.entries(), work, onProgress), describe),
    ).finally(() => fs.rmSync(draft, { force: true }));
  }
  return {
    is: walk.tally.changed ? 'changed' : 'unchanged',
    scan,
    had,
    dropped,
    added,
    modified,
    moved: 0,
    keptRotted: 0,
  };
}

function spaceAt(root: string): Pick<ScanMeta, 'free' | 'total'> {
  const { bsize, bavail, blocks } = fs.statfsSync(fsPath(root));
  return { free: bavail * bsize, total: blocks * bsize };
}
