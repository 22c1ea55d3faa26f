import { isOpenSelector, selects } from '../../base/resource-ref.ts';
import type { ShelfViewSpec } from '../../fs/views/catalog/shelf-view.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { checkIndexesIn, indexesIn } from '../desired/indexes-in.ts';
import type { Kind, SpecFault } from '../kind.ts';
import { mountPart } from '../parts/mount.ts';

export default {
  index: 'none',
  updated: 'never',
  references: [{ at: ['in'], to: 'index' }],
  mountPoint: ({ spec }) => spec.mount.path,
  mountOnce: ({ args }) => ({ kind: 'Shelf', args, settings: [] }),
  add: { fieldFor: () => 'in' },

  check({ spec }, declaredResources) {
    const known = [...declaredResources.resources, ...(declaredResources.orphans ?? [])];
    const names = (selector: string, kind: string): boolean =>
      known.some((each) => each.kind === kind && selects(selector, each));
    const databases = (spec.in ?? []).flatMap((selector, place): SpecFault[] =>
      !isOpenSelector(selector) && names(selector, 'Database') && !names(selector, 'Catalog')
        ? [{ at: ['in', place], message: `"${selector}" is a database, and a shelf holds only catalogs` }]
        : [],
    );
    if (spec.single && (spec.in?.length !== 1 || isOpenSelector(spec.in[0]!))) {
      return [{ at: ['single'], message: '`single` needs exactly one name in `in`, with no wildcard or tag' }];
    }
    return [...checkIndexesIn(spec.in, declaredResources, ['in']), ...databases];
  },

  expand(resource, declaredResources) {
    const spec: ShelfViewSpec = { in: resource.spec.in ?? [] };
    const follows = indexesIn(spec.in, declaredResources).follows.filter(({ kind }) => kind === 'Catalog');
    const view = resource.spec.single
      ? { program: 'mounts/catalog', spec: { name: spec.in[0]!.split('/').at(-1) }, readOnly: true }
      : { program: 'mounts/shelf', spec, readOnly: true };
    return { parts: [mountPart(resource, resource.spec.mount, view, { follows })] };
  },
} satisfies Kind<ResourceOf<'Shelf'>>;
