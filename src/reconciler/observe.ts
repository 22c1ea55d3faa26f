import { type Problem, problemOf } from '../base/error.ts';
import { labelOf, type ResourceRef, sameResource } from '../base/resource-ref.ts';
import type { Resource } from '../manifests/resource.ts';
import { expand } from './expand.ts';
import type { Expansion, Surroundings } from './kind.ts';
import { hasWorker, type Intent, type Part } from './part.ts';
import { leftoverPart, mountsOfStore } from './parts/mount.ts';
import type { World } from './world.ts';

/** A resource that a pass is about. */
export interface Target {
  ref: ResourceRef;
  /** Unknown for a mount that outlived the inventory. */
  resource?: Resource;
  intent: Intent;
  /** `reloads`: only keep its live views fresh. `data`: that, and look after its index or facets. `nothing`: only look. */
  only?: 'reloads' | 'data' | 'nothing';
}

export interface SeenPart {
  part: Part;
  intent: Intent;
  seen?: unknown;
  /** Why it could not be observed. */
  problem?: Problem;
}

export interface Sighting extends Omit<Expansion, 'parts'> {
  target: Target;
  parts: SeenPart[];
  /** Why it could not be expanded. */
  problem?: Problem;
}

/** Expands the targets and looks at all their parts at once, so that time-outs do not add up. */
export function observe(targets: Target[], around: Surroundings, world: World): Promise<Sighting[]> {
  return Promise.all(targets.map((target) => observeTarget(target, around, world)));
}

async function observeTarget(target: Target, around: Surroundings, world: World): Promise<Sighting> {
  let expansion: Expansion = { parts: [] };
  try {
    if (target.resource) expansion = await expand(target.resource, around, world);
  } catch (error) {
    // Mounts can be taken away without knowing what they should have been.
    const isEnding = target.intent.goal === 'stop' || target.intent.goal === 'remove';
    if (!isEnding) return { target, parts: [], problem: problemOf(error) };
  }
  const wanted = expansion.parts
    .filter((part) => concerns(target, part))
    .map((part) => ({ part, intent: intentFor(target, part) }));
  const leftovers = leftoversOf(target, expansion.parts, world).map((part) => ({
    part,
    intent: endingOf(target.intent),
  }));
  const parts = await Promise.all(
    [...leftovers, ...wanted].map(({ part, intent }) => observePart(part, intent, world)),
  );
  return { ...expansion, target, parts };
}

function concerns({ intent, only }: Target, part: Part): boolean {
  if (intent.goal === 'stop') return hasWorker(part);
  // Any view may be stale: one whose last index has gone no longer follows it.
  return only !== 'reloads' || part.driver.sort === 'mount';
}

function intentFor({ intent }: Target, part: Part): Intent {
  return intent.goal === 'update' && hasWorker(part) ? { goal: 'keep' } : intent;
}

function endingOf(intent: Intent): Intent {
  return intent.goal === 'stop' ? intent : { goal: 'remove', ownerStays: intent.goal !== 'remove' };
}

function leftoversOf({ ref, only }: Target, parts: Part[], world: World): Part[] {
  if (only) return [];
  const left = mountsOfStore(world).filter(
    ({ owner, id }) => sameResource(owner, ref) && !parts.some((part) => part.id === id),
  );
  return [...new Map(left.map((own) => [own.id, leftoverPart(own)])).values()];
}

async function observePart(part: Part, intent: Intent, world: World): Promise<SeenPart> {
  try {
    return { part, intent, seen: await part.driver.observe(part, world, intent) };
  } catch (error) {
    return { part, intent, problem: problemOf(error) };
  }
}

/** The owners of this data folder's mounts that the inventory does not know. */
export function unknownOwners(known: ResourceRef[], world: World): ResourceRef[] {
  const owners = new Map(mountsOfStore(world).map(({ owner }) => [labelOf(owner), owner]));
  for (const ref of known) owners.delete(labelOf(ref));
  return [...owners.values()];
}
