// Runs the jobs of `copyTo`. A survey looks at every file, so `watch` repeats it only when something may have changed.
import { digest } from '../../../base/digest.ts';
import type { OnProgress } from '../../../base/progress.ts';
import { selectorsIn } from '../../../base/resource-ref.ts';
import type { Refreshed, RefreshOrder, CopySurvey } from '../../../fs/copies/playlist/refresh.ts';
import { isTemplate } from '../../../fs/views/playlist/layout/setting.ts';
import { selectedIndexes } from '../../../fs/views/playlist/selected-indexes.ts';
import { facetCollections } from '../../../search/where/facets.ts';
import { logStamp } from '../../../store/changes/change-log.ts';
import { facetsStamp } from '../../../store/facets/read.ts';
import { fieldsStamp } from '../../../store/fields/store.ts';
import { snapshotFile } from '../../../store/indexes.ts';
import { runJob } from '../../../workers/run-job.ts';
import type { MachineProbe } from '../../machine/probe.ts';
import { copyingOptions } from '../catalog/record-copies.ts';

interface Remembered {
  stamp: string;
  /** By `performance.now()`. */
  at: number;
  survey: CopySurvey;
}

/** By part id. */
const remembered = new Map<string, Remembered>();

/** A survey that was made after `since` is reused, unless a list, an index or the mounts have changed. */
export async function surveyOf(
  id: string,
  order: RefreshOrder,
  since: number | undefined,
  machine: MachineProbe,
): Promise<CopySurvey> {
  const last = remembered.get(id);
  const stamp = since === undefined ? '' : await stampOf(order, last?.survey.watch ?? [], machine);
  if (since !== undefined && last?.stamp === stamp && last.at > since) return last.survey;
  const at = performance.now();
  const survey = await runJob('survey-copies', order, { signal: machine.signal, subject: order.folder });
  remembered.set(id, { stamp, at, survey });
  return survey;
}

/** The result stands for a survey, until the inputs differ from those that called for the refresh. */
export async function refreshCopies(
  id: string,
  order: RefreshOrder,
  signal: AbortSignal,
  onProgress: OnProgress,
): Promise<Refreshed> {
  const last = remembered.get(id);
  remembered.delete(id);
  const refreshed = await runJob('refresh-copies', order, copyingOptions(order.folder, signal, onProgress));
  if (last && refreshed.failed.length === 0) remembered.set(id, { ...last, survey: refreshed.survey });
  return refreshed;
}

async function stampOf(order: RefreshOrder, nested: string[], machine: MachineProbe): Promise<string> {
  const lists = await Promise.all([...order.playlist.lists, ...nested].map((path) => machine.probe(path)));
  const mounts = machine.mounts.map(({ id, device, path }) => [id, device, path]);
  return digest([order, lists, mounts, storedStamps(order)]);
}

/** Stands for all that a query or a template reads from the store. */
function storedStamps({ paths, playlist: { query, layout } }: RefreshOrder): unknown {
  if (!query && !isTemplate(layout)) return undefined;
  // A template looks up the tags of listed files in every index.
  const selectors = isTemplate(layout) ? [] : selectorsIn(query?.in);
  const indexes = selectedIndexes(paths, selectors).map(({ folder, scans: [scan] }) => [
    scan?.id,
    scan && logStamp(snapshotFile(folder, scan)),
    fieldsStamp(folder),
  ]);
  const collections = query?.collection === undefined ? facetCollections(paths) : [query.collection];
  return [indexes, collections.map((collection) => facetsStamp(paths, collection))];
}
