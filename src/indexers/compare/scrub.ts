import type { OnProgress } from '../../base/progress.ts';
import { openTree } from '../../reports/browse/tree.ts';
import type { ScanRecord, StoredIndex } from '../../store/indexes.ts';
import { amendForVerify, Verification, type VerifyOutcome } from './verification.ts';
import { Bookmark, readBookmark } from './verify-bookmark.ts';
import { verifyTree } from './verify.ts';

export interface ScrubOrder {
  index: StoredIndex;
  /** Where the disk is now. */
  root: string;
  /** The file to write the amended scan to. */
  output: string;
}

export interface ScrubResult {
  outcome: VerifyOutcome;
  /** Set if `output` was written. */
  scan?: Omit<ScanRecord, 'fileSize'>;
}

/** Reads a disk back from where the last attempt stopped. It stops early to have new rot recorded. */
export async function scrubDisk({ index, root, output }: ScrubOrder, onProgress: OnProgress): Promise<ScrubResult> {
  const earlier = readBookmark(index.folder, '');
  const start = earlier ?? { startedAt: Date.now(), again: new Set<string>() };
  const bookmark = new Bookmark(index.folder, '', start);
  const verification = new Verification();
  // Each early stop makes the next attempt read the faulty files again, so a dying disk must not cause one for each file.
  if (index.scans[0]?.rotted && earlier) verification.noteAttemptToStore();

  const tree = await openTree({ index, path: '' });
  let isWhole = true;
  try {
    for await (const { file, check, rottedHash } of verifyTree(tree, root, onProgress, bookmark)) {
      verification.add(file, check.state, rottedHash);
      isWhole = !verification.isWorthStoring;
      if (!isWhole) break;
    }
  } finally {
    await tree.snapshot.close();
  }
  if (isWhole) verification.outcome.whole = { startedAt: start.startedAt };
  return { outcome: verification.outcome, scan: await amendForVerify(index, verification, output) };
}
