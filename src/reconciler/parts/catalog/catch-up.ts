import { AlcoveError } from '../../../base/error.ts';
import type { Places } from '../../../base/places.ts';
import type { OnProgress } from '../../../base/progress.ts';
import { readInventory } from '../../../store/inventory.ts';
import { recordsOf } from '../../records.ts';
import { lookAround } from '../../world.ts';
import { headFor, type Labels } from './draft.ts';
import { writeExportOut } from './export-steps.ts';
import { findExport } from './find-export.ts';
import { outsidePass } from './outside-pass.ts';
import { planExport } from './plan-export.ts';

/** The `export` of a catalog's manifest, as last applied. */
export function exportPathOf(places: Places, name: string): string | undefined {
  for (const record of recordsOf(readInventory(places))) {
    if (record.kind === 'Catalog' && record.name === name && !record.leaving && !record.suspend)
      return record.spec.export;
  }
  return undefined;
}

/** Writes the export of a catalog that a command has changed, where a pass would. */
export async function catchUpExport(places: Places, labels: Labels, onProgress: OnProgress): Promise<void> {
  const path = exportPathOf(places, labels.name);
  if (path === undefined) return;
  const index = headFor(places, labels);
  const file = await findExport(path, index, lookAround(places));
  const flow = planExport(index.name, { index, file });
  if (flow.do === 'write') await writeExportOut(index, index, file, outsidePass(places, onProgress));
  if (flow.do === 'fail') throw AlcoveError.from(flow.problem);
  if (flow.do === 'wait') throw new AlcoveError('refused', flow.obstacle.why, { remedy: flow.obstacle.remedy });
}
