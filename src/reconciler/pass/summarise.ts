import { hasWorker } from '../part.ts';
import type { PartPlan, ResourcePlan } from './plan.ts';
import { changeOf, emptyReport, failureOf, type Report } from '../report.ts';

/** A plan as people read it: what would change, what waits and what is wrong. Pure. */
export function summarise(plans: ResourcePlan[]): Report {
  const report = emptyReport();
  for (const { target, parts, entry, problem, waiting } of plans) {
    const { kind, name } = target.ref;
    const steps = [...parts.flatMap((part) => part.steps), ...(entry ? [entry] : [])];
    report.changes.push(...steps.map((step) => changeOf(target.ref, step)));
    if (target.only === 'nothing' && target.intent.goal === 'update')
      report.waiting.push({ kind, name, reason: 'it is suspended' });
    if (target.only === 'reloads' || target.only === 'nothing') continue;
    const concerned = parts.filter(({ part }) => !target.only || !hasWorker(part));
    if (problem) report.errors.push(failureOf(target.ref, problem));
    for (const { verdict, steps: own } of concerned) {
      const isStuck = verdict.state === 'failed' && verdict.steps.length === 0 && own.length === 0;
      if (isStuck)
        report.errors.push(failureOf(target.ref, verdict.problem ?? { code: 'refused', message: verdict.detail }));
    }
    if (target.intent.goal === 'stop' || target.intent.goal === 'remove') continue;
    const reason = waiting ?? concerned.map(reasonToWait).find(Boolean);
    if (reason) report.waiting.push({ kind, name, reason });
    for (const { verdict } of concerned) {
      // The detail of a part that is away or has failed would be no headline for them; `status` has them.
      if (verdict.warnings?.length && !verdict.problem && verdict.state !== 'offline')
        report.warnings.push({ kind, name, detail: verdict.detail, lines: verdict.warnings });
    }
  }
  return report;
}

function reasonToWait({ verdict, steps, blockedBy }: PartPlan): string | undefined {
  // Noting a description brings nothing nearer.
  if (steps.some(({ action }) => action !== 'describe')) return undefined;
  if (blockedBy) return `needs ${blockedBy}`;
  return verdict.state === 'waiting' || verdict.state === 'offline' ? verdict.detail : undefined;
}
