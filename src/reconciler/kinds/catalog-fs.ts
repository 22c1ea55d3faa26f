import { isWithin } from '../../base/bytes.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import type { Kind } from '../kind.ts';
import { mountPart } from '../parts/mount.ts';

export default {
  index: 'none',
  updated: 'never',
  references: [],
  mountPoint: ({ spec }) => spec.mount?.path,
  mountOnce: ({ args, path, readOnly }) => ({
    kind: 'CatalogFS',
    // With no index named, the index is mounted over itself.
    args: args.length === 0 ? [path] : args,
    settings: readOnly ? ['readOnly=true'] : [],
  }),
  add: { fieldFor: () => 'index' },

  check({ spec: { index, mount } }) {
    if (!mount || mount.path === index || !isWithin(mount.path, index)) return [];
    const remedy = 'Mount the index over itself, or on a folder outside it.';
    return [{ at: ['mount'], message: `${mount.path} lies inside its own index`, remedy }];
  },

  expand(resource) {
    const { readOnly, mount: given, ...spec } = resource.spec;
    const mount = given ?? { path: spec.index, allowOther: false, nonEmpty: false, noexec: false, noatime: false };
    // A mount over its own index hides nothing. That folder is the user's data, so it stays even if it is empty.
    const overItself = mount.path === spec.index;
    const options = { ...mount, nonEmpty: mount.nonEmpty || overItself };
    const view = { program: 'mounts/catalogfs', spec, readOnly } as const;
    return { parts: [mountPart(resource, options, view, { keepFolder: overItself })] };
  },
} satisfies Kind<ResourceOf<'CatalogFS'>>;
