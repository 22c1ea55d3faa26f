import { isWithin } from '../../base/bytes.ts';
import type { FacetViewSpec } from '../../fs/views/facets/spec.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { collectionOf } from '../desired/imports-of.ts';
import type { Kind } from '../kind.ts';
import { mountPart } from '../parts/mount.ts';

/** The view needs and follows no import: it shows what the store holds at each listing. */
export default {
  index: 'none',
  updated: 'never',
  references: [],
  mountPoint: ({ spec }) => spec.mount.path,
  mountOnce: ({ args }) => ({ kind: 'FacetView', args, settings: [] }),
  add: { fieldFor: () => 'source' },

  expand(resource) {
    const { mount, ...rest } = resource.spec;
    const spec: FacetViewSpec = { ...rest, collection: collectionOf(resource.spec) };
    // To make the mount point would make the source too, perhaps where an unplugged disk belongs.
    const within = isWithin(mount.path, spec.source) ? spec.source : undefined;
    return { parts: [mountPart(resource, mount, { program: 'mounts/facets', spec, readOnly: true }, { within })] };
  },
} satisfies Kind<ResourceOf<'FacetView'>>;
