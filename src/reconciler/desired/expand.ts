import type { Resource } from '../../manifests/resource.ts';
import { kinds } from '../generated/kinds.ts';
import type { Expansion, Kind, DeclaredResources } from '../kind.ts';
import type { MachineProbe } from '../machine/probe.ts';

export function kindOf(resource: Resource): Kind<Resource, unknown> {
  return kinds[resource.kind];
}

export async function expand(
  resource: Resource,
  declaredResources: DeclaredResources,
  machine: MachineProbe,
): Promise<Expansion> {
  const kind = kindOf(resource);
  return kind.expand(resource, declaredResources, await kind.survey?.(resource, machine));
}
