import type { ResourceRef } from '../../base/resource-ref.ts';
import type { KindName, Resource } from '../../manifests/resource.ts';
import type { IndexRef } from '../../store/indexes.ts';
import { kinds } from '../generated/kinds.ts';
import type { AnyKind, DeclaredResources, Expansion } from '../kind.ts';
import type { MachineProbe } from '../machine/probe.ts';

export function kindOf({ kind }: { kind: KindName }): AnyKind {
  return kinds[kind];
}

type Traits = Pick<AnyKind, 'index' | 'updated' | 'warnsInPlan' | 'workerData'>;

/** For a kind's name that may be unknown, such as one from the mount table. */
export function traitsOf({ kind }: { kind: string }): Traits {
  return Object.hasOwn(kinds, kind) ? kinds[kind as KindName] : { index: 'none', updated: 'never' };
}

export function isIndex<T extends ResourceRef>(ref: T): ref is T & IndexRef {
  return traitsOf(ref).index !== 'none';
}

export async function expand(
  resource: Resource,
  declaredResources: DeclaredResources,
  machine: MachineProbe,
): Promise<Expansion> {
  const kind = kindOf(resource);
  return kind.expand(resource, declaredResources, await kind.survey?.(resource, machine));
}
