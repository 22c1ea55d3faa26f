import { randomId } from '../../../base/digest.ts';
import { AlcoveError, codeOf, problemOf } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import type { OnProgress } from '../../../base/progress.ts';
import { ancestorsAfter, nextSerial, relationOf } from '../../../store/catalog/history.ts';
import { copyScan } from '../../../store/catalog/scan-meta.ts';
import { commitScan, snapshotFile, type StoredIndex } from '../../../store/indexes.ts';
import { probeMachine } from '../../machine/probe.ts';
import { headAfter, headFor, withDraft } from './draft.ts';
import { readExportIn, type Work, writeExportOut } from './export-steps.ts';
import { type ExportObservation, findExport } from './find-export.ts';
import { outsidePass } from './outside-pass.ts';

/** Ends a disagreement between a catalog and its export, in favour of one side. The local scan is kept either way. */
export async function settleExport(
  paths: Paths,
  index: StoredIndex,
  { path, side }: { path: string; side: 'local' | 'file' },
  onProgress: OnProgress,
): Promise<void> {
  const work = outsidePass(paths, onProgress);
  const file = await findExport(path, undefined, probeMachine(paths));
  if (file.is === 'foreign') throw AlcoveError.from(file.problem);
  if (side === 'file') {
    if (file.is === 'absent') throw new AlcoveError('not-found', `${path} is not there`);
    return readExportIn(index, index, file, { keep: Infinity, edited: true }, work).catch((error: unknown) => {
      if (codeOf(error) !== 'bad-input') throw error;
      const remedy = 'Restore it from git first; after a merge conflict, by `git checkout --theirs FILE`.';
      throw AlcoveError.from({ ...problemOf(error), remedy });
    });
  }
  if (index.scans.length === 0)
    throw new AlcoveError('not-found', `the catalog "${index.name}" has no scan on this machine`);
  if (file.readOnly) {
    const remedy = 'Write the export with -o into a checkout of your own, and push that.';
    throw new AlcoveError('refused', `${path} lies in the clone of \`watch --git\`, which is read-only`, { remedy });
  }
  await descendFrom(file, index, work);
  await writeExportOut(index, headFor(paths, index), file, work);
}

/** Makes the local scan a descendant of the file's too, so that the machine that wrote the file will take it. */
async function descendFrom(file: ExportObservation, index: StoredIndex, work: Work): Promise<void> {
  const [current, ...earlier] = index.scans;
  if (file.is !== 'whole' || ['same', 'older'].includes(relationOf(file.scan, current))) return;
  await withDraft(work.paths, index.name, async (draft) => {
    const lineage = { id: randomId(), ancestors: ancestorsAfter(current, file.scan), serial: nextSerial(index.scans) };
    const scan = await copyScan(snapshotFile(index.folder, current!), draft, lineage);
    await work.commit(() => commitScan({ ...headAfter(work.paths, index, index), scans: earlier }, draft, scan));
  });
}
