import type { ReadOrder } from '../../../indexers/catalog/read-export.ts';
import type { WriteOrder } from '../../../indexers/catalog/write-export.ts';
import { asEarlier, nextSerial } from '../../../store/catalog/history.ts';
import type { NewScan } from '../../../store/catalog/scan-meta.ts';
import { commitScan, snapshotFile, type StoredIndex, writeIndex } from '../../../store/indexes.ts';
import { runJob } from '../../../workers/run-job.ts';
import type { Execution } from '../../part.ts';
import { headAfter, headFor, JOB_FLAGS, type Labels, withDraft } from './draft.ts';
import type { ExportObservation } from './find-export.ts';

export type Work = Pick<Execution, 'paths' | 'onProgress' | 'commit'> & { signal?: AbortSignal };

/** Makes the scan in an export the current one, with `keep` of the local ones behind it. */
export function readExportIn(
  labels: Labels,
  basis: StoredIndex | undefined,
  file: ExportObservation,
  { keep, edited }: { keep: number; edited?: boolean },
  work: Work,
): Promise<void> {
  const { paths, onProgress, signal } = work;
  return withDraft(paths, labels.name, async (output) => {
    const order: ReadOrder = { file: file.real, output, serial: nextSerial(basis?.scans ?? []), edited };
    const options = { onProgress, signal, subject: file.path, nodeFlags: JOB_FLAGS };
    const { scan, inFile } = await runJob<{ scan: NewScan; inFile: string }>('read-export', order, options);
    await work.commit(() => {
      const index = headAfter(paths, labels, basis);
      const others = index.scans.filter(({ id }) => id !== scan.id);
      const scans = asEarlier(others, keep);
      const exported = { path: file.path, scan: inFile, stamp: file.stamp! };
      commitScan({ ...index, scans, exported, checked: undefined }, output, scan);
    });
  });
}

/** Writes the current scan over the file that was seen. */
export async function writeExportOut(
  labels: Labels,
  index: StoredIndex,
  file: ExportObservation,
  work: Work,
): Promise<void> {
  const { onProgress, signal } = work;
  const scan = index.scans[0]!;
  const snapshot = snapshotFile(index.folder, scan);
  const order: WriteOrder = { file: file.real, replacing: file.stamp, name: labels.name, snapshot };
  const options = { onProgress, signal, subject: file.path, nodeFlags: JOB_FLAGS };
  const stamp = await runJob<string>('write-export', order, options);
  const exported = { path: file.path, scan: scan.id, stamp };
  await work.commit(() => writeIndex({ ...headFor(work.paths, labels), exported }));
}
