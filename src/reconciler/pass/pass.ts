// A pass observes some resources, plans their steps and takes them. Only one pass runs at a time in a data folder.
import type { Paths } from '../../base/paths.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { type Inventory, readInventory, writeInventory } from '../../store/inventory.ts';
import { withLock } from '../../store/lock.ts';
import { tidyStore } from '../../store/tidy.ts';
import { type Admission, withoutIdleSources } from '../desired/admit.ts';
import { traitsOf } from '../desired/expand.ts';
import { declaredResourcesOf, ONE_OFF } from '../desired/records.ts';
import { noteOutcome, readFailures } from '../machine/failures.ts';
import { sweepMadeFolders } from '../machine/made-folders.ts';
import { ownMounts } from '../machine/own-mounts.ts';
import { type MachineProbe, probeMachine } from '../machine/probe.ts';
import { changeOf, type Listener } from '../report.ts';
import type { Executed, Executor } from './execute.ts';
import { PASS_LOCK } from './long-steps.ts';
import { observe } from './observe.ts';
import { type Edits, type PartPlan, plan, type ResourcePlan } from './plan.ts';
import type { PassTarget } from './targets.ts';

/** What a pass works on. */
export interface Scope {
  /** The new inventory, if the pass changes it. */
  admission?: Admission;
  targets: PassTarget[];
  /** The edits that an earlier pass of the same request admitted. */
  earlierEdits?: Edits;
}

/** Chooses the scope of a pass. `runPass` calls it under the pass lock. */
export type Scoper = (inventory: Inventory, machine: MachineProbe) => Scope;

export interface Planned {
  admission?: Admission;
  plans: ResourcePlan[];
}

/** Observes and plans, and changes nothing. */
export async function planPass(paths: Paths, scoper: Scoper, signal?: AbortSignal): Promise<Planned> {
  signal?.throwIfAborted();
  const machine = probeMachine(paths, signal);
  const inventory = readInventory(paths);
  const { admission, targets, earlierEdits } = scoper(inventory, machine);
  const declaredResources = declaredResourcesOf(paths, admission?.inventory ?? inventory);
  // Observing writes nothing, so there is no need to wait for a share or a worker that does not answer.
  const observed = await untilAborted(observe(targets, declaredResources, machine), signal);
  return { admission, plans: plan(observed, admission?.edits ?? new Map(), earlierEdits) };
}

/**
 * Runs one pass under the pass lock. Long steps are started, and go on after the pass has ended.
 * The listener's signal can stop a pass until it takes its first step. After that, stopping could leave a remount half done.
 */
export function runPass(
  paths: Paths,
  scoper: Scoper,
  executor: Executor,
  listener: Listener,
): Promise<Planned & Executed> {
  const pass = async (): Promise<Planned & Executed> => {
    // A long step may end during the pass, and the observation of its part would then be out of date.
    const running = executor.long.parts;
    const { admission, plans } = await planPass(paths, scoper, listener.signal);
    const parts = plans.flatMap((resource) => resource.parts);

    // A record is written before its parts are made, and deleted after they are gone. So a crash leaves nothing unowned.
    if (admission) saveAdmission(paths, admission);
    renameWorkerData(paths, plans);
    await executor.long.dropUnwanted();
    const executed = await executor.execute(parts.filter(({ part }) => !running.has(part.id)));
    const removed = plans.filter((resource) => isRemoved(resource, executed));
    deleteRecords(paths, removed, plans);

    reportRecordChanges(plans, removed, listener);
    forgetOldFailures(paths, parts);
    if (executed.acted || removed.length > 0) await sweepMadeFolders(paths);
    if (!executed.acted && executor.long.parts.size === 0) tidyStore(paths);
    return { admission, plans, ...executed };
  };
  return withLock(paths, PASS_LOCK, pass, listener.signal);
}

/** Waits for `work`, but throws the signal's reason as soon as the signal is aborted. The work itself goes on. */
export async function untilAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  let onAbort = (): void => undefined;
  const aborted = new Promise<void>((resolve) => {
    onAbort = resolve;
  });
  signal?.addEventListener('abort', onAbort);
  try {
    signal?.throwIfAborted();
    await Promise.race([work, aborted]);
    signal?.throwIfAborted();
    return await work;
  } finally {
    signal?.removeEventListener('abort', onAbort);
  }
}

/** If nothing is declared and nothing ever was, no data folder is made. */
function saveAdmission(paths: Paths, { inventory }: Admission): void {
  if (inventory.resources.length > 0 || readInventory(paths).resources.length > 0) writeInventory(paths, inventory);
}

function renameWorkerData(paths: Paths, plans: ResourcePlan[]): void {
  for (const { ref, intent } of plans.map(({ target }) => target)) {
    const former = intent.goal === 'keep' ? intent.renamedFrom : undefined;
    if (former !== undefined) traitsOf(ref).workerData?.rename(paths, former, ref.name);
  }
}

function isRemoved({ target, parts }: ResourcePlan, { finished }: Executed): boolean {
  return target.intent.goal === 'remove' && parts.every((part) => part.fate.is === 'idle' || finished.has(part));
}

/** Deletes the records of the removed resources, and of one-off mounts that something else has unmounted. */
function deleteRecords(paths: Paths, removed: ResourcePlan[], plans: ResourcePlan[]): void {
  const inventory = readInventory(paths);
  const deleted = new Set([
    ...removed.map(({ target }) => labelOf(target.ref)),
    ...endedOneOffs(paths, inventory, plans),
  ]);
  const resources = inventory.resources.filter((record) => !deleted.has(labelOf(record)));
  if (resources.length < inventory.resources.length) {
    for (const record of inventory.resources) {
      if (deleted.has(labelOf(record))) traitsOf(record).workerData?.remove(paths, record.name);
    }
    writeInventory(paths, withoutIdleSources({ ...inventory, resources }));
  }
}

/** The labels of the one-off mounts that are not mounted, and that this pass is not trying to mount. */
function endedOneOffs(paths: Paths, inventory: Inventory, plans: ResourcePlan[]): string[] {
  const oneOffs = inventory.resources.filter((record) => record.source === ONE_OFF).map(labelOf);
  if (oneOffs.length === 0) return [];
  const alive = new Set(ownMounts(paths, probeMachine(paths).mounts).map(({ owner }) => labelOf(owner)));
  for (const { target } of plans) {
    if (target.intent.goal === 'keep' && !target.only) alive.add(labelOf(target.ref));
  }
  return oneOffs.filter((label) => !alive.has(label));
}

function reportRecordChanges(plans: ResourcePlan[], removed: ResourcePlan[], listener: Listener): void {
  for (const resource of plans) {
    const { target, recordChange } = resource;
    const isSaved = target.intent.goal !== 'remove' || removed.includes(resource);
    if (recordChange && isSaved) listener.changed?.(changeOf(target.ref, recordChange));
  }
}

/** A step's failure no longer matters once the part has no step to try again. */
function forgetOldFailures(paths: Paths, parts: PartPlan[]): void {
  const failures = readFailures(paths);
  for (const { part, verdict, fate } of parts) {
    const hasNothingToRetry = verdict.steps.length === 0 || fate.is === 'failed';
    if (failures[part.id] && hasNothingToRetry) noteOutcome(paths, part, undefined);
  }
}
