import type { ResourceOf } from '../../manifests/resource.ts';
import type { Kind } from '../kind.ts';

export default { expand: () => ({ parts: [] }) } satisfies Kind<ResourceOf<'Database'>>;
