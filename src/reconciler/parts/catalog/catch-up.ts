import { AlcoveError } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import type { OnProgress } from '../../../base/progress.ts';
import { readInventory } from '../../../store/inventory.ts';
import { recordsOf } from '../../desired/records.ts';
import { probeMachine } from '../../machine/probe.ts';
import { headFor, type Labels } from './draft.ts';
import { writeExportOut } from './export-steps.ts';
import { findExport } from './find-export.ts';
import { outsidePass } from './outside-pass.ts';
import { planExport } from './plan-export.ts';

/** The `export` of a catalog's manifest, as last applied. */
export function exportPathOf(paths: Paths, name: string): string | undefined {
  for (const record of recordsOf(readInventory(paths))) {
    if (record.kind === 'Catalog' && record.name === name && !record.leaving && !record.suspend)
      return record.spec.export;
  }
  return undefined;
}

/** Writes the export of a catalog that a command has changed, where a pass would. */
export async function catchUpExport(paths: Paths, labels: Labels, onProgress: OnProgress): Promise<void> {
  const path = exportPathOf(paths, labels.name);
  if (path === undefined) return;
  const index = headFor(paths, labels);
  const file = await findExport(path, index, probeMachine(paths));
  const flow = planExport(index.name, { index, file });
  if (flow.do === 'write') await writeExportOut(index, index, file, outsidePass(paths, onProgress));
  if (flow.do === 'fail') throw AlcoveError.from(flow.problem);
  if (flow.do === 'wait') throw new AlcoveError('refused', flow.obstacle.why, { remedy: flow.obstacle.remedy });
}
