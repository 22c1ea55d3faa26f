import { AlcoveError } from '../../base/error.ts';
import { labelOf, sameResource, selectOne } from '../../base/resource-ref.ts';
import { renameResource } from '../../manifests/edit.ts';
import { chosenManifests } from '../../reconciler/desired/declare.ts';
import { listIndexes } from '../../store/indexes.ts';
import { readInventory } from '../../store/inventory.ts';
import { defineCommand } from '../command.ts';
import { applyEdits, manifestPathFor, refuseOtherHosts } from '../editing/apply-edits.ts';
import { FILE, JSON_OUTPUT } from '../reconciling/manifest-option.ts';
import { printProblems } from '../reconciling/print-report.ts';

export default defineCommand({
  summary: 'Rename a resource in its manifest, keeping its data',
  usage: 'NAME NEW-NAME',
  arity: [2, 2],
  description: 'The manifest gains `renamedFrom`, so that your other machines carry the data over too.',
  options: { ...FILE, ...JSON_OUTPUT },
  completes: 'resources',
  run([selector, name], { file, json }, context) {
    const { paths, terminal } = context;
    const manifests = chosenManifests(paths, manifestPathFor(context, file, selector));
    if (manifests.problems.length > 0) return printProblems(terminal, manifests.problems, json);
    const here = manifests.declarations.map((each) => ({ ...each.resource, declaration: each }));
    refuseOtherHosts(manifests, here, selector!);
    const { declaration, kind } = selectOne(here, selector!);
    const wanted = { kind, name: name! };
    const taken = [
      ...readInventory(paths).resources,
      ...listIndexes(paths, () => undefined),
      ...manifests.elsewhere.map(({ resource }) => resource),
    ];
    if (taken.some((other) => sameResource(other, wanted))) {
      throw new AlcoveError('refused', `there is already a ${labelOf(wanted)}`, { remedy: 'Choose another name.' });
    }
    return applyEdits(context, manifests.path, renameResource(manifests, declaration, name!), json);
  },
});
