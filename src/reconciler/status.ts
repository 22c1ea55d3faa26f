// `alcove status` plans a pass that is never executed, and shows the verdicts.
import { type Problem, sentenceOf } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { counted } from '../base/quantities.ts';
import { shellWord } from '../base/quoting.ts';
import { labelOf, type ResourceRef, sameResource, type Selectable, selectMany } from '../base/resource-ref.ts';
import { listIndexes } from '../store/indexes.ts';
import { hasInventory } from '../store/inventory.ts';
import { ONE_OFF, recordsOf } from './desired/records.ts';
import { type Failures, lastFailure, readFailures } from './machine/failures.ts';
import type { MachineProbe } from './machine/probe.ts';
import { readStopped } from './machine/stopped.ts';
import { hasWorker, type PartStatus, type State } from './part.ts';
import { healthOf, healthWarnings } from './parts/catalog/health.ts';
import { mountsOfStore } from './parts/mount.ts';
import { awaitedResource } from './pass/fate.ts';
import { busyWith } from './pass/long-steps.ts';
import { unknownOwners } from './pass/observe.ts';
import { planPass, type Scoper } from './pass/pass.ts';
import type { PartPlan, ResourcePlan } from './pass/plan.ts';
import { selectable, targetOf } from './pass/targets.ts';

export interface ResourceStatus extends ResourceRef, PartStatus {}

/** A resource is in the first of these states that any of its parts is in. */
const WORST_FIRST: State[] = ['failed', 'stopped', 'waiting', 'offline', 'orphaned', 'suspended', 'ready'];

/** What other commands have left in the runtime folder. */
interface RuntimeNotes {
  paths: Paths;
  failures: Failures;
  /** The labels of the resources that `alcove down` has stopped. */
  stopped: Set<string>;
}

/** How each resource is now, and why. It takes no lock, so it answers during a pass too. */
export async function readStatus(
  paths: Paths,
  selectors: string[],
  onProblem: (problem: Problem) => void,
  signal?: AbortSignal,
): Promise<ResourceStatus[]> {
  let selectedOrphans: ResourceStatus[] = [];
  const scoper: Scoper = (inventory, machine) => {
    const all = recordsOf(inventory);
    const mounted = new Set(mountsOfStore(machine).map(({ owner }) => labelOf(owner)));
    const records = all.filter((record) => record.source !== ONE_OFF || mounted.has(labelOf(record)));
    const orphans = orphansOf(all, machine, onProblem);
    const candidates: Selectable[] = [...records.map(selectable), ...orphans];
    const selected = new Set(selectMany(candidates, selectors).map(labelOf));
    const isSelected = (ref: ResourceRef): boolean => selected.has(labelOf(ref));
    // The tags were only for the selectors.
    selectedOrphans = orphans.filter(isSelected).map((orphan) => ({ ...orphan, tags: undefined }));
    return { targets: records.filter(isSelected).map((record) => targetOf(record, all)) };
  };
  const { plans } = await planPass(paths, scoper, signal);
  const notes = { paths, failures: readFailures(paths), stopped: readStopped(paths) };
  return [...plans.map((plan) => statusOfResource(plan, notes)), ...selectedOrphans];
}

function statusOfResource({ target, parts, problem, waiting }: ResourcePlan, notes: RuntimeNotes): ResourceStatus {
  const { kind, name } = target.ref;
  if (problem) return { kind, name, state: 'failed', detail: sentenceOf(problem) };
  if (target.intent.goal === 'remove') {
    return { kind, name, state: 'waiting', detail: 'no longer declared; the next apply removes it' };
  }
  const statuses = parts.filter(({ intent }) => intent.goal === 'keep').map((part) => statusOfPart(part, notes));
  const [worst] = statuses.toSorted((a, b) => WORST_FIRST.indexOf(a.state) - WORST_FIRST.indexOf(b.state));
  const state = worst?.state ?? (waiting ? 'waiting' : 'ready');
  const warnings = [...new Set(statuses.flatMap((status) => status.warnings ?? []))];
  return {
    kind,
    name,
    state: target.resource?.suspend ? 'suspended' : state,
    detail: worst?.detail ?? waiting ?? 'defined',
    mount: statuses.find(({ mount }) => mount !== undefined)?.mount,
    pid: statuses.find(({ pid }) => pid !== undefined)?.pid,
    entries: statuses.find(({ entries }) => entries !== undefined)?.entries,
    rotted: statuses.find(({ rotted }) => rotted)?.rotted,
    unreadable: statuses.find(({ unreadable }) => unreadable)?.unreadable,
    unseen: statuses.find(({ unseen }) => unseen)?.unseen,
    warnings: warnings.length > 0 ? warnings : undefined,
    policy: statuses.find(({ policy }) => policy)?.policy,
  };
}

/** The driver's verdict, with the reason why its steps have not been taken yet. */
function statusOfPart({ part, verdict, fate }: PartPlan, { paths, failures, stopped }: RuntimeNotes): PartStatus {
  const problem = fate.is === 'failed' ? fate.problem : verdict.problem;
  if (problem) return { ...verdict, state: 'failed', detail: sentenceOf(problem) };

  const busy = hasWorker(part) ? undefined : busyWith(paths, part);
  if (busy) return { ...verdict, detail: `${verdict.detail}; process ${busy.pid} is at work on it (${busy.action})` };

  const [step] = verdict.steps;
  if (!step) return verdict;
  if (verdict.state === 'stopped') {
    if (stopped.has(labelOf(part.owner))) return { ...verdict, detail: 'taken down; `alcove apply` brings it back' };
    const awaited = awaitedResource(fate);
    if (awaited) return { ...verdict, state: 'waiting', detail: `needs ${awaited}` };
  }
  const failure = lastFailure(failures, part);
  if (failure) return { ...verdict, state: 'failed', detail: sentenceOf(failure) };
  if (verdict.state !== 'ready') return verdict;
  return { ...verdict, detail: `${verdict.detail}; to ${step.action}: ${step.reason}` };
}

/** Stored indexes and live mounts that have no inventory record. */
function orphansOf(
  records: ResourceRef[],
  machine: MachineProbe,
  onProblem: (problem: Problem) => void,
): (ResourceStatus & Selectable)[] {
  const known = new Set(records.map(labelOf));
  const stored = listIndexes(machine.paths, onProblem).filter((index) => !known.has(labelOf(index)));
  const indexes = stored.map((index) => {
    const { kind, name, tags, scans } = index;
    const warnings = healthWarnings(index);
    const entries = scans[0]?.entries ?? 0;
    const purge = `\`alcove rm --purge ${shellWord(labelOf({ kind, name }))}\``;
    const detail = `not declared; its ${counted(entries, 'entry', 'entries')} can be searched until ${purge}`;
    return {
      kind,
      name,
      tags,
      entries,
      detail,
      ...healthOf(index),
      warnings: warnings.length > 0 ? warnings : undefined,
    };
  });
  const mounts = unknownOwners([...records, ...stored], machine).map((ref) => ({
    ...ref,
    detail: `mounted, but not declared; \`alcove down ${shellWord(labelOf(ref))}\` takes it away`,
  }));
  // Without an inventory it is unknown what is declared, and advice to purge could cost a catalog that is wanted.
  const isInventoryLost = !hasInventory(machine.paths);
  return [...indexes, ...mounts].map((orphan) => ({
    ...orphan,
    detail: isInventoryLost ? 'the inventory is lost or damaged; `alcove apply` writes it again' : orphan.detail,
    state: 'orphaned',
    mount: mountsOfStore(machine).find(({ owner }) => sameResource(owner, orphan))?.mount.path,
  }));
}
