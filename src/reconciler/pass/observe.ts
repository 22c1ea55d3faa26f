import { type Problem, problemOf } from '../../base/error.ts';
import { labelOf, type ResourceRef, sameResource } from '../../base/resource-ref.ts';
import type { Resource } from '../../manifests/resource.ts';
import { expand } from '../desired/expand.ts';
import type { Expansion, DeclaredResources } from '../kind.ts';
import { hasWorker, type Intent, type Part } from '../part.ts';
import { leftoverPart, mountsOfStore } from '../parts/mount.ts';
import type { MachineProbe } from '../machine/probe.ts';

/** A resource that a pass is about. */
export interface PassTarget {
  ref: ResourceRef;
  /** Unknown for a mount that outlived the inventory. */
  resource?: Resource;
  intent: Intent;
  /** `reloads`: only keep its live views fresh. `data`: that, and look after its index or facets. `nothing`: only look. */
  only?: 'reloads' | 'data' | 'nothing';
}

export interface ObservedPart {
  part: Part;
  intent: Intent;
  seen?: unknown;
  /** Why it could not be observed. */
  problem?: Problem;
}

export interface Observation extends Omit<Expansion, 'parts'> {
  target: PassTarget;
  parts: ObservedPart[];
  /** Why it could not be expanded. */
  problem?: Problem;
}

/** Expands the targets and looks at all their parts at once, so that time-outs do not add up. */
export function observe(
  targets: PassTarget[],
  declaredResources: DeclaredResources,
  machine: MachineProbe,
): Promise<Observation[]> {
  return Promise.all(targets.map((target) => observeTarget(target, declaredResources, machine)));
}

async function observeTarget(
  target: PassTarget,
  declaredResources: DeclaredResources,
  machine: MachineProbe,
): Promise<Observation> {
  let expansion: Expansion = { parts: [] };
  try {
    if (target.resource) expansion = await expand(target.resource, declaredResources, machine);
  } catch (error) {
    // Mounts can be taken away without knowing what they should have been.
    const isEnding = target.intent.goal === 'stop' || target.intent.goal === 'remove';
    if (!isEnding) return { target, parts: [], problem: problemOf(error) };
  }
  const wanted = expansion.parts
    .filter((part) => concerns(target, part))
    .map((part) => ({ part, intent: intentFor(target, part) }));
  const leftovers = leftoversOf(target, expansion.parts, machine).map((part) => ({
    part,
    intent: endingOf(target.intent),
  }));
  const parts = await Promise.all(
    [...leftovers, ...wanted].map(({ part, intent }) => observePart(part, intent, machine)),
  );
  return { ...expansion, target, parts };
}

function concerns({ intent, only }: PassTarget, part: Part): boolean {
  if (intent.goal === 'stop') return hasWorker(part);
  // Any view may be stale: one whose last index has gone no longer follows it.
  return only !== 'reloads' || part.driver.sort === 'mount';
}

function intentFor({ intent }: PassTarget, part: Part): Intent {
  return intent.goal === 'update' && hasWorker(part) ? { goal: 'keep' } : intent;
}

function endingOf(intent: Intent): Intent {
  return intent.goal === 'stop' ? intent : { goal: 'remove', ownerStays: intent.goal !== 'remove' };
}

function leftoversOf({ ref, only }: PassTarget, parts: Part[], machine: MachineProbe): Part[] {
  if (only) return [];
  const left = mountsOfStore(machine).filter(
    ({ owner, id }) => sameResource(owner, ref) && !parts.some((part) => part.id === id),
  );
  return [...new Map(left.map((own) => [own.id, leftoverPart(own)])).values()];
}

async function observePart(part: Part, intent: Intent, machine: MachineProbe): Promise<ObservedPart> {
  try {
    return { part, intent, seen: await part.driver.observe(part, machine, intent) };
  } catch (error) {
    return { part, intent, problem: problemOf(error) };
  }
}

/** The owners of this data folder's mounts that the inventory does not know. */
export function unknownOwners(known: ResourceRef[], machine: MachineProbe): ResourceRef[] {
  const owners = new Map(mountsOfStore(machine).map(({ owner }) => [labelOf(owner), owner]));
  for (const ref of known) owners.delete(labelOf(ref));
  return [...owners.values()];
}
