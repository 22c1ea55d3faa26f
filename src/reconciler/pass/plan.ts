// Planning is pure: it sees only what was observed.
import { problemOf } from '../../base/error.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { NEW } from '../desired/admit.ts';
import type { ObservedPart, Observation } from './observe.ts';
import { hasWorker, SPEC_CHANGED, type Step, type Verdict } from '../part.ts';

export interface PartPlan extends ObservedPart {
  verdict: Verdict;
  /** What this pass should do: the verdict's steps, less those that it may not take. */
  steps: Step[];
  /** The steps belong to a later pass, when what the part depends on is done. */
  later?: boolean;
  /** What it depends on and can't have. */
  blockedBy?: string;
}

export interface ResourcePlan extends Omit<Observation, 'parts'> {
  parts: PartPlan[];
  /** A change to the resource's record that no part's step stands for. */
  entry?: Step;
}

/** `edits` says by label what is new or different in each resource's record. */
export function plan(observations: Observation[], edits: ReadonlyMap<string, string>): ResourcePlan[] {
  const plans = observations.map((observation): ResourcePlan => {
    const edit = edits.get(labelOf(observation.target.ref));
    return { ...observation, parts: observation.parts.map((seen) => planPart(seen, observation, edit)) };
  });
  const data = new Map(
    plans.map(({ target, parts }) => [labelOf(target.ref), parts.filter(({ part }) => !hasWorker(part))]),
  );
  for (const resource of plans) {
    for (const part of resource.parts) orderAfterData(part, data);
    protectInheritance(resource, data);
  }
  settleHolds(plans.flatMap(({ parts }) => parts));
  const renamed = new Set(plans.flatMap((resource) => formerLabel(resource) ?? []));
  for (const resource of plans) {
    const label = labelOf(resource.target.ref);
    const entry = entryOf(resource, edits.get(label));
    // The rename says it all, and "forget" beside it would read as a loss.
    resource.entry = entry?.action === 'forget' && renamed.has(label) ? undefined : entry;
  }
  return plans;
}

function planPart(seen: ObservedPart, { target }: Observation, edit: string | undefined): PartPlan {
  const verdict = verdictOn(seen);
  const mayTake = ({ action }: Step): boolean =>
    !target.only || (target.only !== 'nothing' && (action === 'reload' || !hasWorker(seen.part)));
  return { ...seen, verdict, steps: verdict.steps.filter(mayTake).map((step) => explained(step, edit)) };
}

/** Says what changed in the manifest, where a step knows only that something did. */
export function explained<T extends Pick<Step, 'reason'>>(step: T, edit: string | undefined): T {
  return edit && edit !== NEW && step.reason === SPEC_CHANGED ? { ...step, reason: edit } : step;
}

function verdictOn({ part, seen, intent, problem }: ObservedPart): Verdict {
  try {
    if (!problem) return part.driver.plan(part, seen, intent);
  } catch (error) {
    problem = problemOf(error);
  }
  return { steps: [], state: 'failed', detail: problem.message, problem };
}

/** A part waits for the data that it needs, and a live view is reloaded after the data that it shows has changed. */
function orderAfterData(own: PartPlan, data: Map<string, PartPlan[]>): void {
  if (own.intent.goal !== 'keep') return;
  const others = (label: string): PartPlan[] => data.get(label)?.filter((other) => other !== own) ?? [];
  for (const label of own.steps.length > 0 ? own.part.needs.map(labelOf) : []) {
    const lacking = others(label).filter(({ verdict }) => !(verdict.usable ?? verdict.state === 'ready'));
    if (lacking.some(({ steps }) => steps.length === 0)) Object.assign(own, { steps: [], blockedBy: label });
    else if (lacking.length > 0) Object.assign(own, { later: true, blockedBy: label });
  }
  if (own.verdict.steps.length > 0 || own.verdict.state !== 'ready') return;
  const changing = own.part.follows
    .map(labelOf)
    .find((label) => others(label).some(({ steps }) => steps.some((step) => step.long)));
  if (changing)
    Object.assign(own, { later: true, steps: [{ sign: '~', action: 'reload', reason: `it shows ${changing}` }] });
}

/** A mount stays where it is unless its new point comes free. One that stays keeps its old point from the next in turn. */
function settleHolds(parts: PartPlan[]): void {
  const byId = new Map(parts.map((own) => [own.part.id, own]));
  for (let settled = false; !settled;) {
    settled = true;
    for (const own of parts) {
      const { heldBy } = own.verdict;
      if (!heldBy || own.later || own.steps.length === 0) continue;
      const holder = byId.get(heldBy.id);
      const leaves = holder?.steps.some(({ action }) => action !== 'reload');
      if (leaves && !holder!.later) continue;
      settled = false;
      const { problem } = heldBy;
      const verdict: Verdict = { ...own.verdict, steps: [], state: 'failed', detail: problem.message, problem };
      Object.assign(own, leaves ? { later: true, blockedBy: labelOf(holder!.part.owner) } : { steps: [], verdict });
    }
  }
}

/** The undeclared resource whose data this one may take over. */
function formerLabel({ target: { ref, intent }, parts }: ResourcePlan): string | undefined {
  const name = intent.goal === 'keep' ? intent.renamedFrom : undefined;
  if (name === undefined || parts.every(({ part }) => hasWorker(part))) return undefined;
  return labelOf({ kind: ref.kind, name });
}

/** The data of a name that is going stays until the resource that was renamed from it has taken it. */
function protectInheritance(resource: ResourcePlan, data: Map<string, PartPlan[]>): void {
  const label = formerLabel(resource);
  const heirs = resource.parts.filter(({ part }) => !hasWorker(part));
  if (label === undefined || !heirs.some(({ verdict, problem }) => problem ?? verdict.steps[0]?.action === 'rename'))
    return;
  for (const former of data.get(label) ?? []) Object.assign(former, { steps: [], later: true });
}

function entryOf({ target, parts }: ResourcePlan, edit: string | undefined): Step | undefined {
  if (target.intent.goal === 'remove') {
    if (parts.some(({ later, verdict }) => later ?? verdict.state === 'failed')) return undefined;
    const kept = parts.find(({ verdict }) => verdict.state === 'orphaned');
    if (kept) return { sign: '-', action: 'orphan', reason: kept.verdict.detail };
    return parts.some(({ steps }) => steps.length > 0)
      ? undefined
      : { sign: '-', action: 'forget', reason: 'no longer declared' };
  }
  if (edit === undefined || parts.some(({ steps }) => steps.length > 0)) return undefined;
  return { sign: edit === NEW ? '+' : '~', action: 'record', reason: edit };
}
