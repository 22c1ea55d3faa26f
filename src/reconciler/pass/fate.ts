// A driver judges its part alone. This file decides what a pass does with that verdict, given the other parts and the
// limits of the pass. It is pure, and nothing changes a fate after it has been decided here.
import type { Problem } from '../../base/error.ts';
import { labelOf, type ResourceRef } from '../../base/resource-ref.ts';
import { hasWorker, type Step, type Verdict } from '../part.ts';
import type { ObservedPart } from './observe.ts';
import { isInScope, type PassTarget } from './targets.ts';

/** What a pass does with a part. */
export type Fate =
  /** The driver has nothing to do. The verdict says whether the part is ready, or is waiting for a disk or a device. */
  | { is: 'idle' }
  /** This pass takes the steps. */
  | { is: 'act'; steps: Step[] }
  /** A later pass takes the steps. `needs` is the label of a resource without which they can't be taken. */
  | { is: 'deferred'; steps: Step[]; needs?: string }
  /** The part needs the data of another resource, and no step is going to build that. */
  | { is: 'blocked'; needs: string }
  /** The pass may not touch the part: for example, its resource is suspended. */
  | { is: 'skipped' }
  /** Something is wrong that no step can repair. */
  | { is: 'failed'; problem: Problem };

/** A part with its driver's verdict. */
export interface JudgedPart extends ObservedPart {
  target: PassTarget;
  verdict: Verdict;
}

/** The steps that `alcove plan` shows for a fate. */
export function stepsOf(fate: Fate): Step[] {
  switch (fate.is) {
    case 'act':
    case 'deferred':
      return fate.steps;
    case 'idle':
    case 'blocked':
    case 'skipped':
    case 'failed':
      return [];
  }
}

/** The label of the resource that a part is waiting for, if there is one. */
export function awaitedResource(fate: Fate): string | undefined {
  return fate.is === 'blocked' || fate.is === 'deferred' ? fate.needs : undefined;
}

/** The label of the undeclared resource whose data this part may take over. */
export function formerLabelOf({ part, intent }: ObservedPart): string | undefined {
  if (hasWorker(part) || intent.goal !== 'keep' || intent.renamedFrom === undefined) return undefined;
  return labelOf({ kind: part.owner.kind, name: intent.renamedFrom });
}

/** Decides the fates of the parts of one pass. */
export class Fates {
  readonly #byId = new Map<string, JudgedPart>();
  /** The index or facets of each resource, by its label. */
  readonly #data = new Map<string, JudgedPart[]>();
  /** The labels of resources whose data must stay, because a renamed resource has yet to take it over. */
  readonly #awaitingRename = new Set<string>();

  constructor(parts: JudgedPart[]) {
    for (const judged of parts) {
      this.#byId.set(judged.part.id, judged);
      if (hasWorker(judged.part)) continue;
      const label = labelOf(judged.part.owner);
      this.#data.set(label, [...(this.#data.get(label) ?? []), judged]);
      const formerLabel = formerLabelOf(judged);
      // A part that could not be observed may still turn out to need the rename.
      const mayRename = judged.problem !== undefined || judged.verdict.steps[0]?.role === 'rename';
      if (formerLabel !== undefined && mayRename) this.#awaitingRename.add(formerLabel);
    }
  }

  /** `displacing` lists the parts whose fate depends on this one, because they want its mount point. */
  of(judged: JudgedPart, displacing: JudgedPart[] = []): Fate {
    const { part, target, verdict } = judged;
    if (!hasWorker(part) && this.#awaitingRename.has(labelOf(part.owner))) return { is: 'deferred', steps: [] };

    const steps = allowedSteps(judged);
    const inScope = isInScope(target, part);
    if (steps.length > 0) {
      const fate = this.#waitForData(judged, steps) ?? this.#waitForMountPoint(judged, steps, displacing);
      if (fate?.is === 'blocked' && !inScope) return { is: 'skipped' };
      return fate ?? { is: 'act', steps };
    }

    const reload = this.#reloadAfterScan(judged);
    if (reload) return { is: 'deferred', steps: [reload] };
    if (!inScope) return { is: 'skipped' };
    if (verdict.state !== 'failed') return { is: 'idle' };
    return { is: 'failed', problem: verdict.problem ?? { code: 'refused', message: verdict.detail } };
  }

  /** A part takes no step until the data that it needs exists. */
  #waitForData({ part, intent }: JudgedPart, steps: Step[]): Fate | undefined {
    if (intent.goal !== 'keep') return undefined;
    const missing = this.#dataOf(part.needs).filter((data) => !hasData(data));
    const stuck = missing.findLast((data) => allowedSteps(data).length === 0);
    if (stuck) return { is: 'blocked', needs: labelOf(stuck.part.owner) };
    const coming = missing.at(-1);
    return coming && { is: 'deferred', steps, needs: labelOf(coming.part.owner) };
  }

  /** A mount moves only if its new mount point becomes free. One that can't move keeps its old point occupied. */
  #waitForMountPoint(judged: JudgedPart, steps: Step[], displacing: JudgedPart[]): Fate | undefined {
    const occupant = steps[0]?.occupant;
    if (!occupant) return undefined;
    const other = this.#byId.get(occupant.partId);
    if (!other) return { is: 'failed', problem: occupant.problem };
    // A mount may replace itself, and mounts may swap places, because a pass unmounts all of them before it mounts any.
    const chain = [...displacing, judged];
    if (chain.includes(other)) return undefined;
    const otherFate = this.of(other, chain);
    const leaves = stepsOf(otherFate).some((step) => step.role !== 'reload');
    if (!leaves) return { is: 'failed', problem: occupant.problem };
    return otherFate.is === 'deferred' ? { is: 'deferred', steps, needs: labelOf(other.part.owner) } : undefined;
  }

  /** A view that is up to date now will be stale once the data that it shows has been rebuilt. */
  #reloadAfterScan({ part, intent, target, verdict }: JudgedPart): Step | undefined {
    const isUpToDate = verdict.state === 'ready' && verdict.steps.length === 0;
    if (intent.goal !== 'keep' || target.only === 'nothing' || !isUpToDate) return undefined;
    const changing = this.#dataOf(part.follows).find((data) => allowedSteps(data).some((step) => step.long));
    if (!changing) return undefined;
    return { role: 'reload', sign: '~', action: 'reload', reason: `it shows ${labelOf(changing.part.owner)}` };
  }

  #dataOf(resources: ResourceRef[]): JudgedPart[] {
    return resources.flatMap((ref) => this.#data.get(labelOf(ref)) ?? []);
  }
}

/** Even a view that is outside the pass's scope is reloaded, unless its resource is suspended. */
function allowedSteps({ part, target, verdict }: JudgedPart): Step[] {
  if (isInScope(target, part)) return verdict.steps;
  return target.only === 'nothing' ? [] : verdict.steps.filter((step) => step.role === 'reload');
}

function hasData({ part, observation, problem }: JudgedPart): boolean {
  return problem === undefined && part.driver.hasData?.(observation) === true;
}
