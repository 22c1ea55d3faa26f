import type { Resource } from '../manifests/resource.ts';
import { kinds } from './generated/kinds.ts';
import type { Expansion, Kind, Surroundings } from './kind.ts';
import type { World } from './world.ts';

export function kindOf(resource: Resource): Kind<Resource, unknown> {
  return kinds[resource.kind];
}

export async function expand(resource: Resource, around: Surroundings, world: World): Promise<Expansion> {
  const kind = kindOf(resource);
  return kind.expand(resource, around, await kind.survey?.(resource, world));
}
