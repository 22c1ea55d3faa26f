import { AlcoveError } from '../../../base/error.ts';
import { removeIndex, renameIndex, writeIndex } from '../../../store/indexes.ts';
import type { Driver, Execution, Step } from '../../part.ts';
import { probeMachine } from '../../machine/probe.ts';
import { headFor } from './draft.ts';
import { readExportIn, writeExportOut } from './export-steps.ts';
import { type CatalogSeen, observeCatalog } from './observe.ts';
import { type CatalogAction, planCatalog } from './plan.ts';
import { scanCatalog } from './scan-step.ts';
import { type CatalogPart, type CatalogPartSpec, labelsOf } from './spec.ts';

export const catalogDriver: Driver<CatalogPartSpec, CatalogSeen> = {
  sort: 'index',
  observe: observeCatalog,
  plan: planCatalog,
  execute,
};

async function execute(part: CatalogPart, step: Step, seen: CatalogSeen, execution: Execution): Promise<void> {
  const { paths, intent } = execution;
  const labels = labelsOf(part);
  switch (step.action as CatalogAction) {
    case 'describe':
      return writeIndex(headFor(paths, labels));
    case 'scan':
      return scanCatalog(part, seen, execution);
    case 'import':
      await readExportIn(labels, seen.index, seen.file!, part.spec, execution);
      return intent.goal === 'update' ? scanAsAsked(part, execution) : undefined;
    case 'export':
      return writeExportOut(labels, seen.index!, seen.file!, execution);
    case 'record': {
      const exported = { path: seen.file!.path, scan: seen.index!.scans[0]!.id, stamp: seen.file!.stamp! };
      return writeIndex({ ...headFor(paths, labels), exported });
    }
    case 'recover': {
      const { recoverCatalog } = await import('../../../store/catalog/recover.ts');
      return recoverCatalog(paths, { ...labels, kind: 'Catalog', name: seen.headless! });
    }
    case 'rename':
      return renameIndex(paths, headFor(paths, { ...labels, name: seen.former! }), labels.name);
    case 'forget':
      return removeIndex(paths, { kind: 'Catalog', name: labels.name });
  }
}

/** An update ends with its first long step. Where that had to be the reading of a later export, the scan goes on top of it. */
async function scanAsAsked(part: CatalogPart, execution: Execution): Promise<void> {
  const seen = await observeCatalog(part, probeMachine(execution.paths), execution.intent);
  const { steps, problem } = planCatalog(part, seen, execution.intent);
  if (steps.some(({ action }) => action === 'scan')) await scanCatalog(part, seen, execution);
  else if (problem) throw AlcoveError.from(problem);
}
