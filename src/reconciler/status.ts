import { type Problem, sentenceOf } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { counted } from '../base/quantities.ts';
import { labelOf, type ResourceRef, type Selectable, selectMany } from '../base/resource-ref.ts';
import { listIndexes } from '../store/indexes.ts';
import { hasInventory } from '../store/inventory.ts';
import { type Failures, lastFailure, readFailures } from './machine/failures.ts';
import { readStopped } from './machine/stopped.ts';
import { busyWith } from './pass/long-steps.ts';
import { unknownOwners } from './pass/observe.ts';
import { hasWorker, type State, type Verdict } from './part.ts';
import { mountsOfStore } from './parts/mount.ts';
import { planPass } from './pass/pass.ts';
import type { PartPlan, ResourcePlan } from './pass/plan.ts';
import { ONE_OFF, recordsOf } from './desired/records.ts';
import { selectable, targetOf } from './pass/targets.ts';
import type { MachineProbe } from './machine/probe.ts';

export interface ResourceStatus
  extends ResourceRef, Pick<Verdict, 'state' | 'detail' | 'mount' | 'pid' | 'entries' | 'warnings'> {}

/** A resource is in the first of these states that any of its parts is in. */
const WORST_FIRST: State[] = ['failed', 'stopped', 'waiting', 'offline', 'orphaned', 'suspended', 'ready'];

/** How each resource is now, and why. It takes no lock, so it answers during a pass. */
export async function readStatus(
  paths: Paths,
  selectors: string[],
  onProblem: (problem: Problem) => void,
  signal?: AbortSignal,
): Promise<ResourceStatus[]> {
  signal?.throwIfAborted();
  let orphans: ResourceStatus[] = [];
  const { plans } = await planPass(paths, (inventory, machine) => {
    const all = recordsOf(inventory);
    const mounted = new Set(mountsOfStore(machine).map(({ owner }) => labelOf(owner)));
    const records = all.filter((record) => record.source !== ONE_OFF || mounted.has(labelOf(record)));
    const undeclared = orphansOf(all, machine, onProblem);
    const picked = new Set(selectMany<Selectable>([...records.map(selectable), ...undeclared], selectors).map(labelOf));
    orphans = undeclared
      .filter((orphan) => picked.has(labelOf(orphan)))
      .map((orphan) => ({ ...orphan, tags: undefined }));
    return { targets: records.filter((record) => picked.has(labelOf(record))).map((record) => targetOf(record, all)) };
  });
  return [...statusOfPlans(paths, plans), ...orphans];
}

function statusOfPlans(paths: Paths, plans: ResourcePlan[]): ResourceStatus[] {
  const [failures, hold] = [readFailures(paths), readStopped(paths)];
  return plans.map(({ target, parts, problem, waiting }) => {
    const { kind, name } = target.ref;
    if (problem) return { kind, name, state: 'failed', detail: sentenceOf(problem) };
    if (target.intent.goal === 'remove')
      return { kind, name, state: 'waiting', detail: 'no longer declared; the next apply removes it' };
    const verdicts = parts
      .filter(({ intent }) => intent.goal === 'keep')
      .map((part) => presentVerdict(paths, part, failures, hold));
    const state =
      WORST_FIRST.find((each) => verdicts.some((verdict) => verdict.state === each)) ?? (waiting ? 'waiting' : 'ready');
    const detail = verdicts.find((verdict) => verdict.state === state)?.detail ?? waiting ?? 'defined';
    const first = <K extends keyof Verdict>(key: K): Verdict[K] | undefined =>
      verdicts.find((verdict) => verdict[key] !== undefined)?.[key];
    const warnings = [...new Set(verdicts.flatMap((verdict) => verdict.warnings ?? []))];
    return {
      kind,
      name,
      state: target.resource?.suspend ? 'suspended' : state,
      detail,
      mount: first('mount'),
      pid: first('pid'),
      entries: first('entries'),
      warnings: warnings.length > 0 ? warnings : undefined,
    };
  });
}

/** A part's verdict, with what other processes have left word of. */
function presentVerdict(
  paths: Paths,
  { part, verdict, blockedBy }: PartPlan,
  failures: Failures,
  hold: Set<string>,
): Verdict {
  if (verdict.problem) return { ...verdict, detail: sentenceOf(verdict.problem) };
  const busy = hasWorker(part) ? undefined : busyWith(paths, part);
  if (busy) return { ...verdict, detail: `${verdict.detail}; process ${busy.pid} is at work on it (${busy.action})` };
  const [step] = verdict.steps;
  if (!step) return verdict;
  if (verdict.state === 'stopped' && hold.has(labelOf(part.owner)))
    return { ...verdict, detail: 'taken down; `alcove apply` brings it back' };
  if (blockedBy && verdict.state === 'stopped') return { ...verdict, state: 'waiting', detail: `needs ${blockedBy}` };
  const failure = lastFailure(failures, part);
  if (failure) return { ...verdict, state: 'failed', detail: sentenceOf(failure) };
  return verdict.state === 'ready'
    ? { ...verdict, detail: `${verdict.detail}; to ${step.action}: ${step.reason}` }
    : verdict;
}

/** Stored indexes and live mounts that no record accounts for. */
function orphansOf(
  records: ResourceRef[],
  machine: MachineProbe,
  onProblem: (problem: Problem) => void,
): (ResourceStatus & Selectable)[] {
  const known = new Set(records.map(labelOf));
  const stored = listIndexes(machine.paths, onProblem).filter((index) => !known.has(labelOf(index)));
  const mountOf = (ref: ResourceRef): string | undefined =>
    mountsOfStore(machine).find(({ owner }) => labelOf(owner) === labelOf(ref))?.mount.path;
  // What is declared is then unknown, and a hint to purge could cost a catalog that is wanted.
  const unknown = hasInventory(machine.paths)
    ? undefined
    : 'the inventory is lost or damaged; `alcove apply` writes it again';
  const indexes = stored.map(({ kind, name, tags, scans }) => {
    const entries = scans[0]?.entries ?? 0;
    const detail = `not declared; its ${counted(entries, 'entry', 'entries')} can be searched until \`alcove rm --purge\``;
    return { kind, name, tags, entries, detail: unknown ?? detail };
  });
  const mounts = unknownOwners([...records, ...stored], machine).map((ref) => ({
    ...ref,
    detail: unknown ?? 'mounted, but not declared; `alcove down` takes it away',
  }));
  return [...indexes, ...mounts].map((orphan) => ({ ...orphan, state: 'orphaned', mount: mountOf(orphan) }));
}
