// The long step that reads a disk back for `verify: 180d`. It can stop at any moment, and a later step goes on from there.
import { readMountTable } from '../../../base/mount-table.ts';
import { formatCount } from '../../../base/quantities.ts';
import { removeBookmark } from '../../../indexers/compare/verify-bookmark.ts';
import { withDraft } from '../../../store/draft.ts';
import { runJob } from '../../../workers/run-job.ts';
import { type Execution, required } from '../../part.ts';
import { isLockWanted } from '../../pass/long-steps.ts';
import type { Rescan } from '../../rescan.ts';
import type { CatalogObservation } from './observe.ts';
import { commitVerified } from './record-verify.ts';
import { checkStillThere } from './scan-step.ts';
import type { CatalogPart } from './spec.ts';

const LOOK_FOR_WAITERS_MS = 250;

export function scrubCatalog(
  part: CatalogPart,
  observation: CatalogObservation,
  execution: Execution,
): Promise<Rescan> {
  const { paths, onProgress } = execution;
  const index = required(observation.index, 'the catalog');
  const disk = required(observation.disk.is === 'found' ? observation.disk : undefined, 'the disk');
  const mounts = readMountTable();

  return withDraft(index.folder, async (output) => {
    const givingWay = new AbortController();
    const giveWayIfAsked = (): void => {
      if (isLockWanted(paths, part.id)) givingWay.abort();
    };
    const timer = setInterval(giveWayIfAsked, LOOK_FOR_WAITERS_MS);
    const signal = AbortSignal.any([execution.signal, givingWay.signal]);
    const options = { onProgress, signal, subject: disk.real };
    const { outcome, scan } = await runJob('scrub-catalog', { index, root: disk.real, output }, options)
      .finally(() => clearInterval(timer))
      .finally(() => checkStillThere(disk, mounts, execution));
    await execution.commit(() => commitVerified(paths, index, outcome, scan && { scan, file: output }));
    if (outcome.whole) removeBookmark(index.folder, '');

    const counts = Object.entries(outcome.counts).filter(([, count]) => count > 0);
    const found = counts.map(([state, count]) => `${formatCount(count)} ${state}`).join(', ') || 'no files';
    return { summary: outcome.whole ? found : `${found} so far` };
  });
}
