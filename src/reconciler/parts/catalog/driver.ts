// A catalog's index: the scans of one disk, which may be the only record of that disk.
//
//   observe.ts       finds the head, the disk (find-disk.ts) and the export file (find-export.ts)
//   plan.ts          joins three decisions: whether to scan (plan-scan.ts), whether to read or write the export
//                    (plan-export.ts), and whether to read the files back (plan-scrub.ts)
//   scan-step.ts, export-steps.ts and scrub-step.ts take the long steps, and commit.ts stores their results
//   media-steps.ts and thumbnail-steps.ts plan and take the steps that read what is inside the files
//
// sync-export.ts, undo.ts, import-scan.ts and record-verify.ts are for commands that change a catalog outside a pass.
import { AlcoveError } from '../../../base/error.ts';
import { removeIndex, renameIndex, writeIndex } from '../../../store/indexes.ts';
import { removeThumbnails } from '../../../store/thumbnails.ts';
import { probeMachine } from '../../machine/probe.ts';
import { type Driver, type Execution, required } from '../../part.ts';
import type { Rescan } from '../../rescan.ts';
import { awaitsFields, dropMediaStep } from '../media.ts';
import { headFor } from './commit.ts';
import { readExportIn, writeExportOut } from './export-steps.ts';
import { exportMark } from './find-export.ts';
import { readCatalogMedia } from './media-steps.ts';
import { type CatalogObservation, observeCatalog } from './observe.ts';
import { type CatalogAction, hasUsableScan, planCatalog } from './plan.ts';
import { hasRightDisk } from './plan-scan.ts';
import { scanCatalog } from './scan-step.ts';
import { scrubCatalog } from './scrub-step.ts';
import { type CatalogPart, type CatalogPartSpec, labelsOf } from './spec.ts';
import { makeThumbnailsStep } from './thumbnail-steps.ts';

export const catalogDriver: Driver<CatalogPartSpec, CatalogObservation, CatalogAction> = {
  sort: 'index',
  observe: observeCatalog,
  plan: planCatalog,
  hasData: (observation) => hasUsableScan(observation) && !awaitsFields(observation.media),

  async execute(part, { action }, observation, execution) {
    const { paths, intent } = execution;
    const { index, file } = observation;
    const labels = labelsOf(part);
    switch (action) {
      case 'describe':
        return writeIndex(headFor(paths, labels));
      case 'scan':
        return scanCatalog(part, observation, execution);
      case 'verify':
        return scrubCatalog(part, observation, execution);
      case 'read media':
        return readCatalogMedia(observation, hasRightDisk(part, observation), execution);
      case 'drop media':
        return dropMediaStep(required(index, 'the catalog'), execution);
      case 'make thumbnails':
        return makeThumbnailsStep(part.spec, observation, execution);
      case 'drop thumbnails':
        return removeThumbnails(required(index, 'the catalog').folder);
      case 'import':
        await readExportIn(labels, index, required(file, 'the export file'), part.spec, execution);
        return intent.goal === 'update' ? scanAfterImport(part, execution) : undefined;
      case 'export':
        return writeExportOut(labels, required(index, 'the catalog'), required(file, 'the export file'), execution);
      case 'record': {
        const exported = exportMark(required(file, 'the export file'), required(index?.scans[0], 'a scan').id);
        return writeIndex({ ...headFor(paths, labels), exported });
      }
      case 'recover': {
        const { recoverCatalog } = await import('../../../store/catalog/recover.ts');
        const name = required(observation.headless, 'the name of the damaged catalog');
        return recoverCatalog(paths, { ...labels, kind: 'Catalog', name });
      }
      case 'rename': {
        const name = required(observation.former, 'the former name');
        return renameIndex(paths, headFor(paths, { ...labels, name }), labels.name);
      }
      case 'forget':
        return removeIndex(paths, { kind: 'Catalog', name: labels.name });
    }
  },
};

/** An update is over after one long step. If that step had to read a newer export first, it must do the scan as well. */
async function scanAfterImport(part: CatalogPart, execution: Execution): Promise<Rescan | undefined> {
  const { paths, signal, intent } = execution;
  const observation = await observeCatalog(part, probeMachine(paths, signal), intent);
  const { steps, problem } = planCatalog(part, observation, intent);
  if (steps.some(({ action }) => action === 'scan')) return scanCatalog(part, observation, execution);
  if (problem) throw AlcoveError.from(problem);
  return undefined;
}
