// Commands and `watch --push` use these to bring a catalog and its export file into agreement, outside a pass.
import { randomId } from '../../../base/digest.ts';
import { AlcoveError, codeOf, problemOf } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import type { OnProgress } from '../../../base/progress.ts';
import { shellWord } from '../../../base/quoting.ts';
import { amendScan, type ReadingOf } from '../../../store/catalog/amend.ts';
import { rotIn } from '../../../store/catalog/carry-rot.ts';
import { ancestorsAfter, nextSerial, relationOf } from '../../../store/catalog/history.ts';
import { withDraft } from '../../../store/draft.ts';
import { commitScan, snapshotFile, type StoredIndex } from '../../../store/indexes.ts';
import { readInventory } from '../../../store/inventory.ts';
import { runJob } from '../../../workers/run-job.ts';
import { recordsOf } from '../../desired/records.ts';
import { probeMachine } from '../../machine/probe.ts';
import { headFor, headToCommit, type Labels, outsidePass, type Work } from './commit.ts';
import { readExportIn, writeExportOut } from './export-steps.ts';
import { type ExportObservation, findExport } from './find-export.ts';
import { exportElsewhere, planExport } from './plan-export.ts';
import { problemOfObstacle } from './plan-scan.ts';
import { rotOfCurrent } from './undo.ts';

/** The `export` of a catalog's manifest, as it was last applied. */
export function exportPathOf(paths: Paths, name: string): string | undefined {
  for (const record of recordsOf(readInventory(paths))) {
    const isActive = !record.leaving && !record.suspend;
    if (record.kind === 'Catalog' && record.name === name && isActive) return record.spec.export;
  }
  return undefined;
}

/** After a command has changed a catalog, writes its export file if a pass would do so. */
export async function catchUpExport(
  paths: Paths,
  labels: Labels,
  onProgress: OnProgress,
  signal?: AbortSignal,
): Promise<void> {
  const path = exportPathOf(paths, labels.name);
  if (path === undefined) return;
  const index = headFor(paths, labels);
  const file = await findExport(path, index, probeMachine(paths, signal));
  const exportPlan = planExport(index.name, { index, file });
  if (exportPlan.do === 'write') await writeExportOut(index, index, file, outsidePass(paths, onProgress, signal));
  if (exportPlan.do === 'fail') throw AlcoveError.from(exportPlan.problem);
  if (exportPlan.do === 'wait') throw AlcoveError.from(problemOfObstacle(exportPlan.obstacle));
}

/**
 * Ends a disagreement between a catalog and its export file, in favour of one side. The local scan is kept either way,
 * and so is the rot that only the other side had found.
 */
export async function settleExport(
  paths: Paths,
  index: StoredIndex,
  { path, side }: { path: string; side: 'local' | 'file' },
  onProgress: OnProgress,
  signal?: AbortSignal,
): Promise<void> {
  const file = await findExport(path, undefined, probeMachine(paths, signal));
  if (file.is === 'foreign') throw AlcoveError.from(file.problem);
  const work = outsidePass(paths, onProgress, signal);
  return side === 'file' ? takeFile(index, file, work) : overwriteFile(index, file, work);
}

export async function takeFile(index: StoredIndex, file: ExportObservation, work: Work): Promise<void> {
  if (file.is === 'absent') throw new AlcoveError('not-found', `${file.path} is not there`);
  const relation = file.is === 'whole' ? relationOf(file.scan, index.scans[0]) : undefined;
  const localRot = relation === 'older' || relation === 'diverged' ? await rotOfCurrent(index) : undefined;
  try {
    await readExportIn(index, index, file, { keep: Infinity, edited: true }, work);
  } catch (error) {
    if (codeOf(error) !== 'bad-input') throw error;
    const remedy = file.readOnly
      ? 'Restore it in a checkout of your own first, and push that.'
      : `Restore it from git first; after a merge conflict, by \`git checkout --theirs ${shellWord(file.path)}\`.`;
    throw AlcoveError.from({ ...problemOf(error), remedy });
  }
  if (localRot) await addRot(headFor(work.paths, index), localRot, work);
}

/** Stores the current scan again with these marks, as its own descendant, unless it has them all. */
async function addRot(index: StoredIndex, readingOf: ReadingOf, work: Work): Promise<void> {
  const [current, ...earlier] = index.scans;
  if (!current) return;
  const lineage = { id: randomId(), ancestors: ancestorsAfter(current), serial: nextSerial(index.scans) };
  await withDraft(index.folder, async (draft) => {
    const { scan, amended } = await amendScan(snapshotFile(index.folder, current), draft, readingOf, lineage);
    if (amended === 0) return;
    await work.commit(() => commitScan({ ...headToCommit(work.paths, index, index), scans: earlier }, draft, scan));
  });
}

/** Undefined for a file that can't be read in, which is one reason to overwrite it. */
function rotOfExport(index: StoredIndex, file: ExportObservation, work: Work): Promise<ReadingOf | undefined> {
  const { onProgress, signal } = work;
  return withDraft(index.folder, async (output) => {
    try {
      await runJob('read-export', { file: file.real, output, serial: 0 }, { onProgress, signal, subject: file.path });
    } catch (error) {
      if (codeOf(error) === 'bad-input') return undefined;
      throw error;
    }
    return rotIn(output);
  });
}

async function overwriteFile(index: StoredIndex, file: ExportObservation, work: Work): Promise<void> {
  if (!index.scans[0]) throw new AlcoveError('not-found', `the catalog "${index.name}" has no scan on this machine`);
  if (file.readOnly) {
    throw new AlcoveError('refused', `${file.path} lies in the clone of \`watch --git\`, which is read-only`, {
      remedy: `Run ${exportElsewhere(index.name, ' --force')}.`,
    });
  }
  await writeExportOut(index, await descendFromFile(index, file, work), file, work);
}

/**
 * The machine that wrote a file takes only a descendant of its own scan. So unless the local scan is one, it is stored
 * again as one, with the rot that the file knows of. Returns the head as it is then.
 */
export async function descendFromFile(index: StoredIndex, file: ExportObservation, work: Work): Promise<StoredIndex> {
  const [current, ...earlier] = index.scans;
  if (current && file.is === 'whole' && ['later', 'diverged'].includes(relationOf(file.scan, current))) {
    const lineage = { id: randomId(), ancestors: ancestorsAfter(current, file.scan), serial: nextSerial(index.scans) };
    const readingOf = (await rotOfExport(index, file, work)) ?? (() => undefined);
    await withDraft(index.folder, async (draft) => {
      const { scan } = await amendScan(snapshotFile(index.folder, current), draft, readingOf, lineage);
      await work.commit(() => commitScan({ ...headToCommit(work.paths, index, index), scans: earlier }, draft, scan));
    });
  }
  return headFor(work.paths, index);
}

/** Which of two diverged scans was made later. */
export function laterSideOf({ scans: [current] }: StoredIndex, file: ExportObservation): 'local' | 'file' {
  const theirTime = file.is === 'whole' ? file.scan.at : undefined;
  return (theirTime ?? 0) > (current?.at ?? 0) ? 'file' : 'local';
}
