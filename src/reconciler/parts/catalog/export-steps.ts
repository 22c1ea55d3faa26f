// The long steps that read a catalog's export file and write it.
import { asEarlier, nextSerial } from '../../../store/catalog/history.ts';
import { withDraft } from '../../../store/draft.ts';
import { commitScan, snapshotFile, type StoredIndex, writeIndex } from '../../../store/indexes.ts';
import { runJob } from '../../../workers/run-job.ts';
import { required } from '../../part.ts';
import { catalogFolder, headFor, headToCommit, type Labels, type Work } from './commit.ts';
import { exportMark, type ExportObservation } from './find-export.ts';

/**
 * Makes the scan in an export file the current one. `keep` of the local scans stay as earlier ones.
 * With `edited`, a file that was changed by hand is accepted.
 */
export function readExportIn(
  labels: Labels,
  basis: StoredIndex | undefined,
  file: ExportObservation,
  { keep, edited }: { keep: number; edited?: boolean },
  work: Work,
): Promise<void> {
  const { paths, onProgress, signal } = work;
  return withDraft(catalogFolder(paths, labels.name), async (output) => {
    const order = { file: file.real, output, serial: nextSerial(basis?.scans ?? []), edited };
    const { scan, inFile } = await runJob('read-export', order, { onProgress, signal, subject: file.path });
    await work.commit(() => {
      const index = headToCommit(paths, labels, basis);
      const others = index.scans.filter(({ id }) => id !== scan.id);
      const scans = asEarlier(others, keep);
      commitScan(
        { ...index, scans, exported: exportMark(file, inFile), checked: undefined, found: undefined },
        output,
        scan,
      );
    });
  });
}

/** Writes the current scan to the export file, unless the file has changed since it was observed. */
export async function writeExportOut(
  labels: Labels,
  index: StoredIndex,
  file: ExportObservation,
  work: Work,
): Promise<void> {
  const { paths, onProgress, signal } = work;
  const scan = required(index.scans[0], 'a scan');
  const snapshot = snapshotFile(index.folder, scan);
  const order = { file: file.real, replacing: file.stamp, name: labels.name, snapshot };
  const { stamp, media } = await runJob('write-export', order, { onProgress, signal, subject: file.path });
  const exported = { ...exportMark({ ...file, stamp }, scan.id), media };
  await work.commit(() => writeIndex({ ...headFor(paths, labels), exported }));
}
