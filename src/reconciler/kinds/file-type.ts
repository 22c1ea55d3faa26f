import type { ResourceOf } from '../../manifests/resource.ts';
import type { Kind } from '../kind.ts';

/** A file type has no parts: searches read it from the inventory. */
export default { expand: () => ({ parts: [] }) } satisfies Kind<ResourceOf<'FileType'>>;
