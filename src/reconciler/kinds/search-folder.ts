import { selectorsIn } from '../../base/resource-ref.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { checkExclusions } from '../desired/check-query.ts';
import { checkIndexesIn, indexesIn } from '../desired/indexes-in.ts';
import type { Kind } from '../kind.ts';
import { mountPart } from '../parts/mount.ts';

export default {
  index: 'none',
  updated: 'never',
  references: [{ at: ['in'], to: 'index' }],
  mountPoint: ({ spec }) => spec.mount.path,
  mountOnce: ({ args }) => ({ kind: 'SearchFolder', args, settings: [] }),
  add: { fieldFor: () => 'in' },

  check: ({ spec }, declaredResources) => [
    ...checkIndexesIn(selectorsIn(spec.in), declaredResources, ['in']),
    ...checkExclusions(spec.exclude, {}, ['exclude']),
  ],

  expand(resource, declaredResources) {
    const { mount, readOnly, ...spec } = resource.spec;
    // It need not be reloaded after a scan, because each search opens the current scans.
    const { needs } = indexesIn(selectorsIn(spec.in), declaredResources);
    return { parts: [mountPart(resource, mount, { program: 'mounts/search', spec, readOnly }, { needs })] };
  },
} satisfies Kind<ResourceOf<'SearchFolder'>>;
