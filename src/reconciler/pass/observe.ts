// Expands resources into parts, and asks each part's driver how the part is now. Nothing is written.
import { type Problem, problemOf } from '../../base/error.ts';
import { labelOf, type ResourceRef, sameResource } from '../../base/resource-ref.ts';
import { expand } from '../desired/expand.ts';
import type { DeclaredResources, Expansion } from '../kind.ts';
import type { MachineProbe } from '../machine/probe.ts';
import { hasWorker, type Intent, isEnding, type Part } from '../part.ts';
import { leftoverLink } from '../parts/link.ts';
import { leftoverPart, mountsOfStore } from '../parts/mount.ts';
import type { PassTarget } from './targets.ts';

export interface ObservedPart {
  part: Part;
  intent: Intent;
  /** What the driver's `observe` returned. Only that driver knows its shape. */
  observation?: unknown;
  /** Why the part could not be observed. */
  problem?: Problem;
}

export interface ObservedResource extends Omit<Expansion, 'parts'> {
  target: PassTarget;
  parts: ObservedPart[];
  /** Why the resource could not be expanded. */
  problem?: Problem;
}

/** Observes all parts at the same time, so that their time-outs do not add up. */
export function observe(
  targets: PassTarget[],
  declaredResources: DeclaredResources,
  machine: MachineProbe,
): Promise<ObservedResource[]> {
  return Promise.all(targets.map((target) => observeResource(target, declaredResources, machine)));
}

async function observeResource(
  target: PassTarget,
  declaredResources: DeclaredResources,
  machine: MachineProbe,
): Promise<ObservedResource> {
  let expansion: Expansion = { parts: [] };
  try {
    if (target.resource) expansion = await expand(target.resource, declaredResources, machine);
  } catch (error) {
    // To unmount, the mount table is enough. The resource's mounts are then found as leftovers.
    if (!isEnding(target.intent)) return { target, parts: [], problem: problemOf(error) };
  }
  const leftovers = leftoversOf(target, expansion.parts, machine);
  const wanted = expansion.parts.filter((part) => needsObserving(target, part));
  const parts = await Promise.all([
    ...leftovers.map((part) => observePart(part, intentForLeftover(target), machine)),
    ...wanted.map((part) => observePart(part, intentFor(target, part), machine)),
  ]);
  return { ...expansion, target, parts };
}

function needsObserving({ intent, only }: PassTarget, part: Part): boolean {
  if (intent.goal === 'stop') return hasWorker(part);
  // Every mount is checked, and not only those that follow something: a view is also stale when its last index has gone.
  return only !== 'reloads' || part.driver.sort === 'mount';
}

/** `update` rebuilds data. A worker only has to keep up with it. */
function intentFor({ intent }: PassTarget, part: Part): Intent {
  return intent.goal === 'update' && hasWorker(part) ? { goal: 'keep' } : intent;
}

function intentForLeftover({ intent }: PassTarget): Intent {
  return intent.goal === 'stop' ? intent : { goal: 'remove', ownerStays: intent.goal !== 'remove' };
}

/** The resource's mounts and link that are there, but are no longer among its parts. */
function leftoversOf({ ref, only }: PassTarget, parts: Part[], machine: MachineProbe): Part[] {
  if (only) return [];
  // A part that is mounted twice has two lines in the table.
  const leftovers = new Map<string, Part>();
  for (const own of mountsOfStore(machine)) {
    if (sameResource(own.owner, ref) && !parts.some((part) => part.id === own.id)) {
      leftovers.set(own.id, leftoverPart(own));
    }
  }
  const link = leftoverLink(ref, parts, machine);
  if (link) leftovers.set(link.id, link);
  return [...leftovers.values()];
}

async function observePart(part: Part, intent: Intent, machine: MachineProbe): Promise<ObservedPart> {
  try {
    return { part, intent, observation: await part.driver.observe(part, machine, intent) };
  } catch (error) {
    return { part, intent, problem: problemOf(error) };
  }
}

/** The owners of this data folder's mounts, other than those that are `known`. */
export function unknownOwners(known: ResourceRef[], machine: MachineProbe): ResourceRef[] {
  const owners = new Map(mountsOfStore(machine).map(({ owner }) => [labelOf(owner), owner]));
  for (const ref of known) owners.delete(labelOf(ref));
  return [...owners.values()];
}
