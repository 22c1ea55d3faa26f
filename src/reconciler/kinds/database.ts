import type { ResourceOf } from '../../manifests/resource.ts';
import type { Kind } from '../kind.ts';
import { makePart } from '../part.ts';
import { databaseDriver } from '../parts/database.ts';

export default {
  index: 'rebuildable',
  updated: 'always',
  references: [],
  mountPoint: () => undefined,
  mountOnce: false,
  add: { fieldFor: () => 'dirs' },

  expand(resource) {
    const { refresh, ...rules } = resource.spec;
    return { parts: [makePart(resource, databaseDriver, { rules, refresh, description: resource.description })] };
  },
} satisfies Kind<ResourceOf<'Database'>>;
