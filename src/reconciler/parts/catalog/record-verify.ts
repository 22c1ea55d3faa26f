// Stores what reading a disk back has shown. The amended scan takes the place of the current one, so the history of real
// scans, on which `diff` and `undo` rely, stays as it is.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Paths } from '../../../base/paths.ts';
import { amendForVerify, type Verification, type VerifyOutcome } from '../../../indexers/compare/verification.ts';
import { isSameBinding } from '../../../indexers/disks/locate.ts';
import { withDraft } from '../../../store/draft.ts';
import {
  commitScan,
  type IndexRef,
  readIndex,
  type ScanRecord,
  type StoredIndex,
  writeIndex,
} from '../../../store/indexes.ts';
import { type Release, tryLock } from '../../../store/lock.ts';
import { partId, required } from '../../part.ts';
import { askForLock } from '../../pass/long-steps.ts';
import { headToCommit, outsidePass } from './commit.ts';

const RETRY_MS = 100;

/** Called under the pass lock. `basis` is the head whose current scan was amended. */
export function commitVerified(
  paths: Paths,
  basis: StoredIndex,
  { whole, counts }: VerifyOutcome,
  draft: { scan: Omit<ScanRecord, 'fileSize'>; file: string } | undefined,
): void {
  const stored = readIndex(paths, basis) ?? basis;
  const { scans, ...head } = headToCommit(paths, stored, basis);
  const [current, ...earlier] = scans;
  const { edited, missing, unreadable } = counts;
  const seen = Date.now();
  const facts = { ...head, seen, found: whole ? { at: seen, edited, missing, unreadable } : head.found };
  if (draft) return commitScan({ ...facts, scans: earlier }, draft.file, draft.scan);
  const scan = required(current, 'a scan');
  writeIndex({ ...facts, scans: [{ ...scan, verified: whole?.startedAt ?? scan.verified }, ...earlier] });
}

/**
 * For the `verify` command: stores what has been found so far. Returns whether that replaced the current scan.
 * A running scan would be spoilt by that. With `wait`, this waits for the scan to end, and otherwise it does nothing.
 */
export async function recordVerify(
  paths: Paths,
  verified: StoredIndex,
  verification: Verification,
  { wait, signal }: { wait: boolean; signal: AbortSignal },
): Promise<boolean> {
  const release = await lockCatalog(paths, verified, wait, signal);
  if (!release) return false;
  try {
    const index = readIndex(paths, verified);
    const [bound, boundNow] = [verified.scans[0]?.binding, index?.scans[0]?.binding];
    // The catalog may have been removed meanwhile, or bound to another disk.
    if (!index || !bound || !boundNow || !isSameBinding(bound, boundNow)) return false;
    const isAmended = await withDraft(index.folder, async (file) => {
      const scan = await amendForVerify(index, verification, file);
      const commit = (): void => commitVerified(paths, index, verification.outcome, scan && { scan, file });
      await outsidePass(paths, undefined, signal).commit(commit);
      return scan !== undefined;
    });
    verification.forgetReadings();
    return isAmended;
  } finally {
    await release();
  }
}

/** Takes the lock that a scan holds. Without `wait`, it gives nothing if that is taken. */
export async function lockCatalog(
  paths: Paths,
  index: IndexRef,
  wait: boolean,
  signal: AbortSignal,
): Promise<Release | undefined> {
  const id = partId(index, 'index');
  for (;;) {
    const release = await tryLock(paths, id);
    if (release || !wait) return release;
    askForLock(paths, id);
    await sleep(RETRY_MS, undefined, { signal });
  }
}
