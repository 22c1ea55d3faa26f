import { isOpenSelector, nameIn } from '../../base/resource-ref.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { checkIndexesIn, indexesIn, indexesNamed } from '../desired/indexes-in.ts';
import type { DeclaredResources, Kind, SpecFault } from '../kind.ts';
import { mountPart } from '../parts/mount.ts';

export default {
  index: 'none',
  updated: 'never',
  references: [{ at: ['in'], to: 'index' }],
  mountPoint: ({ spec }) => spec.mount.path,
  mountOnce: ({ args }) => ({ kind: 'Shelf', args, settings: [] }),
  add: { fieldFor: () => 'in' },

  check({ spec }, declaredResources) {
    const selectors = spec.in ?? [];
    if (spec.single && (selectors.length !== 1 || selectors.some(isOpenSelector))) {
      return [{ at: ['single'], message: '`single` needs exactly one name in `in`, with no wildcard or tag' }];
    }
    return [...checkIndexesIn(selectors, declaredResources, ['in']), ...checkNoDatabases(selectors, declaredResources)];
  },

  expand(resource, declaredResources) {
    const { in: selectors = [], single, openFiles, mount } = resource.spec;
    const follows = indexesIn(selectors, declaredResources).follows.filter(({ kind }) => kind === 'Catalog');
    const [selector] = selectors;
    const view =
      single && selector !== undefined
        ? ({ program: 'mounts/catalog', spec: { name: nameIn(selector), openFiles }, readOnly: true } as const)
        : ({ program: 'mounts/shelf', spec: { in: selectors, openFiles }, readOnly: true } as const);
    return { parts: [mountPart(resource, mount, view, { follows })] };
  },
} satisfies Kind<ResourceOf<'Shelf'>>;

function checkNoDatabases(selectors: string[], declaredResources: DeclaredResources): SpecFault[] {
  return selectors.flatMap((selector, position) => {
    if (isOpenSelector(selector)) return [];
    const named = indexesNamed(selector, declaredResources);
    if (named.length === 0 || named.some(({ kind }) => kind === 'Catalog')) return [];
    return { at: ['in', position], message: `"${selector}" is a database, and a shelf holds only catalogs` };
  });
}
