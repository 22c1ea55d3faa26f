import type { Paths } from '../../base/paths.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { type Inventory, readInventory, writeInventory } from '../../store/inventory.ts';
import { withLock } from '../../store/lock.ts';
import { tidyStore } from '../../store/tidy.ts';
import { type Admission, withoutIdleSources } from '../desired/admit.ts';
import type { Executed, Executor } from './execute.ts';
import { noteOutcome, readFailures } from '../machine/failures.ts';
import { PASS_LOCK } from './long-steps.ts';
import { sweepMadeFolders } from '../machine/made-folders.ts';
import { ownMounts } from '../machine/own-mounts.ts';
import { observe, type PassTarget } from './observe.ts';
import { plan, type ResourcePlan } from './plan.ts';
import { ONE_OFF, declaredResourcesOf } from '../desired/records.ts';
import { changeOf, type Listener } from '../report.ts';
import { probeMachine, type MachineProbe } from '../machine/probe.ts';

/** What a pass is about. */
export interface Scope {
  /** A change to the inventory, if the pass brings one. */
  admission?: Admission;
  targets: PassTarget[];
}

export type Scoper = (inventory: Inventory, machine: MachineProbe) => Scope;

export interface Planned {
  admission?: Admission;
  plans: ResourcePlan[];
}

/** Observes and plans, and changes nothing. */
export async function planPass(paths: Paths, scoper: Scoper): Promise<Planned> {
  const machine = probeMachine(paths);
  const inventory = readInventory(paths);
  const { admission, targets } = scoper(inventory, machine);
  const observations = await observe(targets, declaredResourcesOf(paths, admission?.inventory ?? inventory), machine);
  return { admission, plans: plan(observations, admission?.edits ?? new Map()) };
}

/** One pass: observe, plan and execute, under the data folder's lock. Long steps go on after it. */
export function runPass(
  paths: Paths,
  scoper: Scoper,
  executor: Executor,
  listener: Listener,
): Promise<Planned & Executed> {
  return withLock(paths, PASS_LOCK, async () => {
    // A long step that ends during the pass would make what was seen of its part out of date.
    const underWay = executor.long.parts;
    const { admission, plans } = await planPass(paths, scoper);
    // Entered before anything is made, and struck out only after it is gone: a crash leaves nothing without an owner.
    if (admission && (admission.inventory.resources.length > 0 || readInventory(paths).resources.length > 0)) {
      writeInventory(paths, admission.inventory);
    }
    await executor.long.dropUnwanted();
    const parts = plans.flatMap((resource) => resource.parts);
    const executed = await executor.execute(parts.filter(({ part }) => !underWay.has(part.id)));

    const isDone = (resource: ResourcePlan): boolean =>
      resource.parts.every(
        (part) =>
          executed.finished.has(part) ||
          (part.verdict.steps.length === 0 && !part.later && part.verdict.state !== 'failed'),
      );
    const gone = plans.filter((resource) => resource.target.intent.goal === 'remove' && isDone(resource));
    deleteRecords(paths, gone, plans);
    for (const resource of plans) {
      const isEntered = resource.target.intent.goal !== 'remove' || gone.includes(resource);
      if (resource.entry && isEntered) listener.changed?.(changeOf(resource.target.ref, resource.entry));
    }
    const failures = readFailures(paths);
    for (const { part, verdict } of parts)
      if (failures[part.id] && verdict.steps.length === 0) noteOutcome(paths, part, undefined);
    if (executed.acted || gone.length > 0) await sweepMadeFolders(paths);
    if (!executed.acted && executor.long.parts.size === 0) tidyStore(paths);
    return { admission, plans, ...executed };
  });
}

/** Drops the records of resources that are gone, and of one-off mounts that were unmounted from outside. */
function deleteRecords(paths: Paths, gone: ResourcePlan[], plans: ResourcePlan[]): void {
  const inventory = readInventory(paths);
  const struck = new Set(gone.map(({ target }) => labelOf(target.ref)));
  const oneOffs = inventory.resources.filter((record) => record.source === ONE_OFF).map(labelOf);
  if (oneOffs.length > 0) {
    const wanted = plans
      .filter(({ target }) => target.intent.goal === 'keep' && !target.only)
      .map(({ target }) => target.ref);
    const alive = new Set(
      [...ownMounts(paths, probeMachine(paths).mounts).map(({ owner }) => owner), ...wanted].map(labelOf),
    );
    for (const label of oneOffs) if (!alive.has(label)) struck.add(label);
  }
  const resources = inventory.resources.filter((record) => !struck.has(labelOf(record)));
  if (resources.length < inventory.resources.length)
    writeInventory(paths, withoutIdleSources({ ...inventory, resources }));
}
