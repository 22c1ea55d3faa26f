import type { ResourceOf } from '../../manifests/resource.ts';
import { checkIndexesIn, indexesIn } from '../indexes-in.ts';
import type { Kind } from '../kind.ts';
import { mountPart } from '../parts/mount.ts';

export default {
  check: ({ spec }, around) => checkIndexesIn(spec.in, around, ['in']),

  expand(resource, around) {
    const { mount, readOnly, ...spec } = resource.spec;
    // It follows nothing: each search opens the scans that are current.
    const { needs } = indexesIn(spec.in, around);
    return { parts: [mountPart(resource, mount, { program: 'mounts/search', spec, readOnly }, { needs })] };
  },
} satisfies Kind<ResourceOf<'SearchFolder'>>;
