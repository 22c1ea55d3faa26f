// Turns observations into a plan. Planning is pure: it uses only what was observed.
import { problemOf } from '../../base/error.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { NEW } from '../desired/admit.ts';
import { failedWith, type Step, type Verdict } from '../part.ts';
import { type Fate, Fates, formerLabelOf, type JudgedPart, stepsOf } from './fate.ts';
import type { ObservedPart, ObservedResource } from './observe.ts';

/** What is new or different in each resource's inventory record, by the resource's label. */
export type Edits = ReadonlyMap<string, string>;

export interface PartPlan extends JudgedPart {
  fate: Fate;
}

export interface ResourcePlan extends Omit<ObservedResource, 'parts'> {
  parts: PartPlan[];
  /** A change to the resource's inventory record, where no step of a part reports it already. */
  recordChange?: Step;
}

/** `edits` are recorded by this pass. `earlierEdits` were recorded by an earlier one, and only explain steps. */
export function plan(resources: ObservedResource[], edits: Edits, earlierEdits?: Edits): ResourcePlan[] {
  const judged = resources.map((resource) => {
    const { target } = resource;
    const label = labelOf(target.ref);
    const edit = edits.get(label) ?? earlierEdits?.get(label);
    const parts = resource.parts.map((part): JudgedPart => ({ ...part, target, verdict: verdictOn(part, edit) }));
    return { ...resource, parts };
  });
  const allParts = judged.flatMap(({ parts }) => parts);
  const fates = new Fates(allParts);
  const formerLabels = new Set(allParts.map(formerLabelOf));

  return judged.map((resource) => {
    const label = labelOf(resource.target.ref);
    const parts = resource.parts.map((part): PartPlan => ({ ...part, fate: fates.of(part) }));
    const isLeaving = resource.target.intent.goal === 'remove';
    const recordChange = isLeaving ? removalOf(parts, formerLabels.has(label)) : editOf(parts, edits.get(label));
    return { ...resource, parts, recordChange };
  });
}

function verdictOn({ part, observation, intent, problem }: ObservedPart, edit: string | undefined): Verdict {
  if (problem) return failedWith(problem);
  try {
    const verdict = part.driver.plan(part, observation, intent);
    if (edit === undefined || edit === NEW) return verdict;
    return { ...verdict, steps: verdict.steps.map((step) => (step.specChanged ? { ...step, reason: edit } : step)) };
  } catch (error) {
    return failedWith(problemOf(error));
  }
}

function hasSteps(parts: PartPlan[]): boolean {
  return parts.some(({ fate }) => stepsOf(fate).length > 0);
}

function editOf(parts: PartPlan[], edit: string | undefined): Step | undefined {
  if (edit === undefined || hasSteps(parts)) return undefined;
  return { role: 'describe', sign: edit === NEW ? '+' : '~', action: 'record', reason: edit };
}

function removalOf(parts: PartPlan[], wasRenamed: boolean): Step | undefined {
  if (parts.some(({ fate, verdict }) => fate.is === 'deferred' || verdict.state === 'failed')) return undefined;
  const orphan = parts.find(({ verdict }) => verdict.state === 'orphaned');
  if (orphan) return { role: 'orphan', sign: '-', action: 'orphan', reason: orphan.verdict.detail };
  // Beside a rename, "forget" would read as if data were lost.
  if (wasRenamed || hasSteps(parts)) return undefined;
  return { role: 'forget', sign: '-', action: 'forget', reason: 'no longer declared' };
}
