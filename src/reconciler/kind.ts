import type { Paths } from '../base/paths.ts';
import type { Selectable } from '../base/resource-ref.ts';
import type { Resource } from '../manifests/resource.ts';
import type { Part } from './part.ts';
import type { MachineProbe } from './machine/probe.ts';

export interface DeclaredResources {
  paths: Paths;
  /** Every resource that is declared on this machine, this one included. */
  resources: readonly Resource[];
  /** For `check`: stored catalogs that no manifest declares. */
  orphans?: readonly Selectable[];
}

export interface Expansion {
  parts: Part[];
  /** Why the resource has nothing to do for now ("core not loaded"). */
  waiting?: string;
  /** Files whose change would alter the expansion. */
  watch?: string[];
}

/** A mistake that the schema can't express. `at` is the way to the value inside `spec`. */
export interface SpecFault {
  at: (string | number)[];
  message: string;
  remedy?: string;
  /** It is that the value names no resource. */
  dangling?: boolean;
}

/** Each file in `kinds/` exports one of these as its default, and is named after its schema. */
export interface Kind<R extends Resource, Facts = undefined> {
  /** Pure; a fault makes the manifests invalid. */
  check?(resource: R, declaredResources: DeclaredResources): SpecFault[];
  /** Only for a kind whose parts depend on the machine, such as on the loaded core. */
  survey?(resource: R, machine: MachineProbe): Promise<Facts>;
  /** Pure. A mount that the resource had and no longer expands to is taken away. */
  expand(resource: R, declaredResources: DeclaredResources, facts: Facts): Expansion;
}
