import { isEnding } from '../part.ts';
import { changeOf, emptyReport, failureOf, type Report } from '../report.ts';
import { awaitedResource, stepsOf } from './fate.ts';
import type { PartPlan, ResourcePlan } from './plan.ts';
import { isInScope } from './targets.ts';

/** A plan as people read it: what would change, what waits and what is wrong. It is pure. */
export function summarise(plans: ResourcePlan[]): Report {
  const report = emptyReport();
  for (const resource of plans) addResource(report, resource);
  return report;
}

function addResource(report: Report, { target, parts, recordChange, problem, waiting }: ResourcePlan): void {
  const { ref, intent, only } = target;
  const { kind, name } = ref;
  const steps = parts.flatMap(({ fate }) => stepsOf(fate));
  if (recordChange) steps.push(recordChange);
  report.changes.push(...steps.map((step) => changeOf(ref, step)));

  if (only === 'nothing' && intent.goal === 'update') report.waiting.push({ kind, name, reason: 'it is suspended' });
  if (only === 'nothing' || only === 'reloads') return;

  const partsInScope = parts.filter(({ part }) => isInScope(target, part));
  if (problem) report.errors.push(failureOf(ref, problem));
  for (const { fate } of partsInScope) {
    if (fate.is === 'failed') report.errors.push(failureOf(ref, fate.problem));
  }
  if (isEnding(intent)) return;

  const reason = waiting ?? partsInScope.map(reasonToWait).find(Boolean);
  if (reason) report.waiting.push({ kind, name, reason });

  for (const { verdict, fate } of partsInScope) {
    // The detail is the heading of the warnings. For a part that is offline or has failed, it is about something else.
    if (fate.is === 'failed' || verdict.problem || verdict.state === 'offline') continue;
    if (verdict.warnings?.length) report.warnings.push({ kind, name, detail: verdict.detail, lines: verdict.warnings });
  }
}

function reasonToWait({ verdict, fate }: PartPlan): string | undefined {
  const makesProgress = stepsOf(fate).some((step) => step.role !== 'describe');
  if (makesProgress || fate.is === 'failed') return undefined;
  const awaited = awaitedResource(fate);
  if (awaited) return `needs ${awaited}`;
  return verdict.state === 'waiting' || verdict.state === 'offline' ? verdict.detail : undefined;
}
