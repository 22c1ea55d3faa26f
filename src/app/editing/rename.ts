import { AlcoveError } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import {
  isOpenSelector,
  labelOf,
  type ResourceRef,
  sameResource,
  selectOne,
  selects,
  splitIndexPath,
} from '../../base/resource-ref.ts';
import { applySplices, type Edits, nameSplices, type Splice, valuesAt, valueSplice } from '../../manifests/edit.ts';
import type { Declaration, Manifests } from '../../manifests/load.ts';
import type { Resource } from '../../manifests/resource.ts';
import { isIndex, kindOf } from '../../reconciler/desired/expand.ts';
import type { Reference } from '../../reconciler/kind.ts';
import { listIndexes } from '../../store/indexes.ts';
import { readInventory } from '../../store/inventory.ts';
import { inputSchema, TEXT } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { publishedReport, rejectedReport } from '../reconcile/report.ts';
import { applyChange, type EditingResult, editingResult, saveChange } from './change-manifests.ts';
import { pathDeclaring, missingManifests, refuseOtherHosts } from './choose-manifests.ts';

/** Renames a resource in its manifest and wherever another names it, and carries its data over. */
export const rename = defineOperation({
  name: 'rename',
  access: 'write',
  input: inputSchema([2, 2], { file: TEXT }),
  async run({ args: [selector = '', name = ''], file }, context): Promise<EditingResult> {
    const { paths } = context;
    const path = pathDeclaring(context, file, selector);
    const missing = missingManifests(context, file, path);
    if (missing.length > 0) return editingResult(rejectedReport(missing), []);

    let renamed: ResourceRef[] = [];
    const saved = await saveChange(context, path, (manifests) => {
      // With no edit, the problems are found again and reported.
      if (manifests.problems.length > 0) return new Map();
      const here = manifests.declarations.map(({ resource }) => resource);
      refuseOtherHosts(manifests, here, selector);
      const resource = selectOne(here, selector);
      const wanted = { kind: resource.kind, name };
      refuseTakenName(wanted, manifests, paths);
      // A second rename would replace `renamedFrom`, which is all that leads to the data.
      refuseUnfinishedRename(resource, manifests, paths);
      renamed = [wanted];
      return renamingEdits(manifests, resource, name);
    });
    return editingResult(await applyChange(context, saved), renamed);
  },
  publish: ({ report }) => publishedReport(report),
});

/** Throws if this machine still knows a resource only by its `renamedFrom`, because that rename has not been applied. */
export function refuseUnfinishedRename(resource: Resource, { declarations, path }: Manifests, paths: Paths): void {
  if (resource.renamedFrom === undefined) return;
  const former = { kind: resource.kind, name: resource.renamedFrom };
  if (declarations.some((declaration) => sameResource(declaration.resource, former))) return;
  const hasOnlyFormer = (known: ResourceRef[]): boolean =>
    known.some((each) => sameResource(each, former)) && !known.some((each) => sameResource(each, resource));
  const stored = listIndexes(paths, () => undefined, [resource.name, former.name]);
  const records = readInventory(paths).resources.filter(({ source }) => source === path);
  if (hasOnlyFormer(stored) || hasOnlyFormer(records)) {
    throw new AlcoveError('refused', `${labelOf(former)} is still being renamed to "${resource.name}"`, {
      remedy: 'Run `alcove apply` first.',
    });
  }
}

function refuseTakenName(wanted: ResourceRef, { elsewhere }: Manifests, paths: Paths): void {
  const taken = [
    ...readInventory(paths).resources,
    ...listIndexes(paths, () => undefined),
    ...elsewhere.map(({ resource }) => resource),
  ];
  if (taken.some((other) => sameResource(other, wanted))) {
    throw new AlcoveError('refused', `there is already a ${labelOf(wanted)}`, { remedy: 'Choose another name.' });
  }
}

/** It renames the resources of that name for every host, since one reference may mean a different one on each. */
function renamingEdits({ declarations, elsewhere }: Manifests, resource: Resource, name: string): Edits {
  const all = [...declarations, ...elsewhere];
  const splices = all.flatMap((declaration) => [
    ...(sameResource(declaration.resource, resource) ? nameSplices(declaration, name) : []),
    ...referenceSplices(declaration, resource, name),
  ]);
  return applySplices(all, splices);
}

function referenceSplices(declaration: Declaration, renamed: Resource, name: string): Splice[] {
  const canName = ({ to }: Reference): boolean => (to === 'index' ? isIndex(renamed) : to === renamed.kind);
  const splices: Splice[] = [];
  for (const { at, to } of kindOf(declaration.resource).references.filter(canName)) {
    for (const [keyPath, value] of valuesAt(declaration, ['spec', ...at])) {
      const selector = to === 'index' ? splitIndexPath(value).selector : value;
      const namesIt = to === 'index' ? !isOpenSelector(selector) && selects(selector, renamed) : value === renamed.name;
      if (!namesIt) continue;
      const kindPrefix = selector.slice(0, selector.indexOf('/') + 1);
      const splice = valueSplice(declaration, keyPath, kindPrefix + name + value.slice(selector.length));
      if (splice) splices.push(splice);
    }
  }
  return splices;
}
