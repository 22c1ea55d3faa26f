// Judging reads every catalog, so its result is kept in a runtime note for as long as nothing that it rests on has changed.
import { digest } from '../../../base/digest.ts';
import type { Paths } from '../../../base/paths.ts';
import { labelOf, type ResourceRef } from '../../../base/resource-ref.ts';
import type { Judgement, PolicyOrder } from '../../../indexers/copies/policy.ts';
import { readNote, writeNote } from '../../../store/notes.ts';
import { type JobOptions, runJob } from '../../../workers/run-job.ts';
import { partId } from '../../part.ts';

/** Raise it when the rules or the shape of a judgement change, so that an upgrade does not meet an old note. */
const VERSION = 1;

/** Stands for all that a judgement rests on. A rescan that finds nothing new leaves it as it is. */
export function judgementKey({ places, copies, require, disks }: PolicyOrder): string {
  const subjects = places.map(({ index, path }) => [index.name, index.scans[0]?.id, path]);
  const states = disks.map(({ index: { name, location, scans }, root, distrust, fill }) => {
    const { id, binding, free } = scans[0] ?? {};
    return [name, location, id, binding, root, distrust, fill, fill && free];
  });
  return digest([VERSION, subjects, copies, require, states]);
}

export async function judgementOf(
  paths: Paths,
  policy: ResourceRef,
  order: PolicyOrder,
  options: Pick<JobOptions, 'signal' | 'onProgress'>,
): Promise<Judgement> {
  const note = `judgement-${partId(policy, 'copies')}`;
  const key = judgementKey(order);
  const kept = readNote<{ key: string; judgement: Judgement }>(paths, note);
  if (kept?.key === key) return kept.judgement;
  const judgement = await runJob('judge-policy', order, { ...options, subject: labelOf(policy) });
  try {
    writeNote(paths, note, { key, judgement });
  } catch {
    // With a full or read-only runtime folder, it is only judged again.
  }
  return judgement;
}
