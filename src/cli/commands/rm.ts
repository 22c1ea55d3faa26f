import { AlcoveError } from '../../base/error.ts';
import { labelOf, type Selectable, isOpenSelector, selectMany, selectOne } from '../../base/resource-ref.ts';
import { removeResources } from '../../manifests/edit.ts';
import { readDeclared } from '../../reconciler/desired/declare.ts';
import { purgeIndexes } from '../../reconciler/purge.ts';
import { reconcile } from '../../reconciler/reconcile.ts';
import { selectable } from '../../reconciler/pass/targets.ts';
import { listIndexes } from '../../store/indexes.ts';
import { readInventory } from '../../store/inventory.ts';
import { defineCommand } from '../command.ts';
import { manifestPathFor, refuseOtherHosts, saveIfValid } from '../editing/apply-edits.ts';
import { FILE, JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { printProblems, printReport } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Take resources out of the manifests and off this machine',
  usage: 'NAME…',
  arity: [1, Infinity],
  description:
    'Your own files are never touched. A catalog stays, as an orphan that can still be searched, unless --purge is given.',
  options: {
    ...FILE,
    purge: { help: "also delete a catalog's scans, which may be the only record of its disk" },
    ...JSON_OUTPUT,
  },
  completes: 'resources',
  async run(selectors, { file, purge, json }, context) {
    const { paths, terminal } = context;
    const manifests = readDeclared(paths, manifestPathFor(context, file, selectors[0]));
    if (manifests.problems.length > 0) return printProblems(terminal, manifests.problems, json);

    const records = readInventory(paths).resources;
    const entered = new Set(records.map(labelOf));
    const orphans = listIndexes(paths, (problem) => terminal.error(problem)).filter(
      (index) => !entered.has(labelOf(index)),
    );
    const known = [
      ...orphans,
      ...records.filter((record) => record.source === manifests.path),
      ...manifests.declared.resources,
    ];
    const candidates = [
      ...new Map<string, Selectable>(known.map((each) => [labelOf(each), selectable(each)])).values(),
    ];
    for (const selector of selectors) refuseOtherHosts(manifests, candidates, selector);
    const picked = selectors.flatMap((each) =>
      isOpenSelector(each) ? selectMany(candidates, [each]) : selectOne(candidates, each),
    );
    const labels = new Set(picked.map(labelOf));

    const doomed = manifests.declarations.filter(({ resource }) => labels.has(labelOf(resource)));
    const resources = candidates.filter((each) => labels.has(labelOf(each)) && entered.has(labelOf(each)));
    if (!purge && doomed.length + resources.length === 0) {
      throw new AlcoveError('refused', `no manifest declares ${[...labels].join(', ')}`, {
        remedy: '--purge deletes the stored scans for good.',
      });
    }
    const foreign = records.find((record) => labels.has(labelOf(record)) && record.source !== manifests.path);
    if (!saveIfValid(context, manifests.path, removeResources(manifests, doomed), json)) return 1;
    if (foreign) terminal.warn(`${labelOf(foreign)} stays on this machine: it belongs to ${foreign.source}`);

    const own = resources.filter((each) =>
      records.some((record) => labelOf(record) === labelOf(each) && record.source === manifests.path),
    );
    const report = await reconcile(paths, { goal: 'remove', resources: own });
    const purged = purge ? await purgeIndexes(paths, picked) : [];
    const followed = purged.length > 0 ? (await reconcile(paths, { goal: 'follow' })).changes : [];
    const changes = report.changes.filter(
      (change) => change.action !== 'orphan' || !purged.some((each) => labelOf(each) === labelOf(change)),
    );
    return printReport(terminal, { ...report, changes: [...changes, ...purged, ...followed] }, json);
  },
});
