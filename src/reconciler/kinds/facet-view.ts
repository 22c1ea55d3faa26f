import { isWithin } from '../../base/bytes.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { collectionOf, filesImportedInto } from '../desired/collections.ts';
import type { Kind } from '../kind.ts';
import { mountPart } from '../parts/mount.ts';

/** The view neither waits for an import nor is reloaded after one, because each listing reads the store. */
export default {
  index: 'none',
  updated: 'never',
  references: [],
  mountPoint: ({ spec }) => spec.mount.path,
  mountOnce: ({ args }) => ({ kind: 'FacetView', args, settings: [] }),
  add: { fieldFor: () => 'source' },

  expand(resource, declaredResources) {
    const { mount, ...rest } = resource.spec;
    const collection = collectionOf(resource.spec);
    const spec = {
      ...rest,
      collection,
      importedFiles: rest.metadata && filesImportedInto(collection, declaredResources),
    };
    // Making a mount point inside a missing source folder would make that folder too, perhaps where a disk belongs.
    const within = isWithin(mount.path, spec.source) ? spec.source : undefined;
    return {
      parts: [mountPart(resource, mount, { program: 'mounts/facets', spec, readOnly: !spec.writable }, { within })],
    };
  },
} satisfies Kind<ResourceOf<'FacetView'>>;
