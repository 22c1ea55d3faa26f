import { AlcoveError } from '../../base/error.ts';
import { isOpenSelector, labelOf, type Selectable, selectMany, selectOne } from '../../base/resource-ref.ts';
import { removeResources } from '../../manifests/edit.ts';
import type { Declaration } from '../../manifests/load.ts';
import type { CheckedManifests } from '../../reconciler/desired/declare.ts';
import { selectable } from '../../reconciler/pass/targets.ts';
import { purgeIndexes } from '../../reconciler/purge.ts';
import { listIndexes } from '../../store/indexes.ts';
import { type InventoryRecord, readInventory } from '../../store/inventory.ts';
import { FLAG, inputSchema, TEXT } from '../input.ts';
import { defineOperation, type OperationContext } from '../operation.ts';
import { publishedReport, rejectedReport, type Report } from '../reconcile/report.ts';
import { runRequest } from '../reconcile/run-request.ts';
import { announceEdits, saveChange } from './change-manifests.ts';
import { pathDeclaring, refuseOtherHosts } from './choose-manifests.ts';

/** What the selectors pick, and what there is of it in the manifests and in the inventory. */
interface Selection {
  resources: Selectable[];
  declarations: Declaration[];
  records: InventoryRecord[];
}

/** Takes resources out of the manifests and off this machine. A catalog's scans stay, unless `purge` is set. */
export const rm = defineOperation({
  name: 'rm',
  access: 'write',
  input: inputSchema([1, Infinity], { file: TEXT, purge: FLAG, keepManifests: FLAG }),
  async run({ args: selectors, file, purge, keepManifests }, context): Promise<Report> {
    let selection: Selection = { resources: [], declarations: [], records: [] };
    const path = pathDeclaring(context, file, selectors[0]);
    const { edits, manifests } = await saveChange(context, path, (before) => {
      // With no edit, the problems are found again and reported.
      if (before.problems.length > 0) return new Map();
      selection = select(selectors, before, context);
      const { resources, declarations, records } = selection;
      if (!purge && declarations.length === 0 && records.length === 0) {
        throw new AlcoveError('refused', `no manifest declares ${resources.map(labelOf).join(', ')}`, {
          remedy: '--purge deletes the stored scans for good.',
        });
      }
      return keepManifests ? new Map<string, string>() : removeResources(before, declarations);
    });
    announceEdits(context, edits);
    if (manifests.problems.length > 0) return rejectedReport(manifests.problems);

    const own = selection.records.filter(({ source }) => source === manifests.path);
    for (const record of selection.records.filter(({ source }) => source !== manifests.path)) {
      context.emit({
        type: 'warning',
        text: `${labelOf(record)} stays on this machine: it belongs to ${record.source}`,
      });
    }
    // The request spares whatever is among `declared`.
    const declared = keepManifests ? undefined : manifests.declared;
    const report = await runRequest(context, { goal: 'remove', resources: own, declared });
    return purge ? withPurge(report, selection.resources, context) : report;
  },
  publish: publishedReport,
});

function select(selectors: string[], manifests: CheckedManifests, { paths, emit }: OperationContext): Selection {
  const records = readInventory(paths).resources;
  const recorded = new Set(records.map(labelOf));
  const stored = listIndexes(paths, (problem) => emit({ type: 'problem', problem }));
  const orphans = stored.filter((index) => !recorded.has(labelOf(index)));
  const ownRecords = records.filter(({ source }) => source === manifests.path);
  const byLabel = new Map<string, Selectable>();
  for (const each of [...orphans, ...ownRecords, ...manifests.declared.resources]) {
    byLabel.set(labelOf(each), selectable(each));
  }
  const candidates = [...byLabel.values()];

  for (const selector of selectors) refuseOtherHosts(manifests, candidates, selector);
  const picked = selectors.flatMap((selector) =>
    isOpenSelector(selector) ? selectMany(candidates, [selector]) : selectOne(candidates, selector),
  );
  const labels = new Set(picked.map(labelOf));
  return {
    resources: [...new Set(picked)],
    declarations: manifests.declarations.filter(({ resource }) => labels.has(labelOf(resource))),
    records: records.filter((record) => labels.has(labelOf(record))),
  };
}

/** Deletes the scans of the removed resources, reloads the views that showed them, and adds both to the report. */
async function withPurge(report: Report, removed: Selectable[], context: OperationContext): Promise<Report> {
  const purges = await purgeIndexes(context.paths, removed);
  if (purges.length === 0) return report;
  const reloads = (await runRequest(context, { goal: 'follow' })).changes;
  const purged = new Set(purges.map(labelOf));
  const removals = report.changes.filter((change) => change.role !== 'orphan' || !purged.has(labelOf(change)));
  return { ...report, changes: [...removals, ...purges, ...reloads] };
}
