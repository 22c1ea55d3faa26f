import type { ResourceOf } from '../../manifests/resource.ts';
import { checkPattern } from '../../search/pattern.ts';
import type { Kind } from '../kind.ts';

export default {
  index: 'none',
  updated: 'never',
  references: [],
  mountPoint: () => undefined,
  mountOnce: false,
  add: { fieldFor: () => 'extensions' },

  check({ spec: { pattern } }) {
    const problem = pattern === undefined ? undefined : checkPattern(pattern);
    return problem ? [{ at: ['pattern'], message: problem.message, remedy: problem.remedy }] : [];
  },
  // A file type has no parts: searches read it from the inventory.
  expand: () => ({ parts: [] }),
} satisfies Kind<ResourceOf<'FileType'>>;
