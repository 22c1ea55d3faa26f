import { uptime } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Paths } from '../base/paths.ts';
import { labelOf, sameResource } from '../base/resource-ref.ts';
import { Executor } from './pass/execute.ts';
import { setStopped } from './machine/stopped.ts';
import { busyWith } from './pass/long-steps.ts';
import type { PassTarget } from './pass/observe.ts';
import { TryOnce } from './pass/try-once.ts';
import { type Part, partId } from './part.ts';
import { type Planned, planPass, runPass, type Scoper } from './pass/pass.ts';
import { explained } from './pass/plan.ts';
import { recordsOf } from './desired/records.ts';
import { emptyReport, type Listener, type Report } from './report.ts';
import { laterTargets, type Request, scopeOf } from './requests.ts';
import { summarise } from './pass/summarise.ts';
import { withFollowers } from './pass/targets.ts';

/** Another process's scan is waited for while it is this young. Most are over by then, and a long one delays nobody. */
const TIMEOUT_SECONDS = 10;

/** What `reconcile` would do. */
export async function preview(paths: Paths, request: Request, { signal }: Listener = {}): Promise<Report> {
  signal?.throwIfAborted();
  const { admission, plans } = await planPass(paths, (inventory, machine) =>
    scopeOf(request, inventory, machine, paths),
  );
  return withAdmission(summarise(plans), admission);
}

/** Runs passes until nothing is left to do for a request. A resource's failure is reported, not thrown. */
export async function reconcile(paths: Paths, request: Request, listener: Listener = {}): Promise<Report> {
  const done = emptyReport();
  let admission: Planned['admission'];
  const hearing = recording(done, listener, (label) => admission?.edits.get(label));
  const retryPolicy = new TryOnce();
  const executor = new Executor(paths, hearing, retryPolicy);
  let first: PassTarget[] | undefined;

  const scoper: Scoper = (inventory, machine) => {
    if (first) {
      const targets = laterTargets(request, inventory, first).map((target) =>
        isUpdated(target, retryPolicy) ? kept(target) : target,
      );
      return {
        targets: retryPolicy.hasChangedData ? withFollowers(targets, recordsOf(inventory)) : targets,
      };
    }
    const scope = scopeOf(request, inventory, machine, paths);
    ({ admission, targets: first } = scope);
    if (request.goal === 'apply' || request.goal === 'down')
      setStopped(
        paths,
        first.map(({ ref }) => ref),
        request.goal === 'down',
      );
    return request.goal === 'follow' ? { targets: withFollowers([], recordsOf(inventory)) } : scope;
  };

  try {
    for (;;) {
      listener.signal?.throwIfAborted();
      const endedBefore = executor.long.ended;
      const { plans, acted, busy } = await runPass(paths, scoper, executor, hearing);
      const scans = executor.long.endings;
      if (acted || executor.long.ended > endedBefore) continue;
      if (scans.length > 0)
        await Promise.race([Promise.all(scans), Promise.race(scans).then(() => sleep(500, undefined, { ref: false }))]);
      else if (busy.some((part) => request.goal === 'update' || isYoung(paths, part))) await sleep(200);
      else return conclusion(done, withAdmission(summarise(plans), admission), plans, busy, listener);
    }
  } finally {
    await executor.long.abortAll();
  }
}

/** Collects what was done. A view that was mounted or reloaded in this run and then followed a scan is one change. */
function recording(done: Report, listener: Listener, editOf: (label: string) => string | undefined): Listener {
  return {
    progress: (owner, progress) => listener.progress?.(owner, progress),
    changed(step) {
      // Only the first pass knows the edits, and a step may wait for a later one.
      const change = explained(step, editOf(labelOf(step)));
      const earlier = done.changes.filter((other) => sameResource(other, change)).map((other) => other.action);
      if (change.action === 'reload' && earlier.some((action) => ['mount', 'remount', 'reload'].includes(action)))
        return;
      if (change.action === 'forget' && earlier.length > 0) return;
      done.changes.push(change);
      listener.changed?.(change);
    },
    failed(failure) {
      done.errors.push(failure);
      listener.failed?.(failure);
    },
  };
}

function isUpdated({ ref, intent }: PassTarget, { rebuilt }: TryOnce): boolean {
  return intent.goal === 'update' && (rebuilt.has(partId(ref, 'index')) || rebuilt.has(partId(ref, 'facets')));
}

function kept(target: PassTarget): PassTarget {
  return { ...target, intent: { goal: 'keep' } };
}

function isYoung(paths: Paths, part: Part): boolean {
  return uptime() - (busyWith(paths, part)?.since ?? uptime()) < TIMEOUT_SECONDS;
}

function withAdmission(report: Report, admission: Planned['admission']): Report {
  return {
    ...report,
    errors: [...(admission?.errors ?? []), ...report.errors],
    waiting: [...report.waiting, ...(admission?.waiting ?? [])],
  };
}

/** What was done, and from the last pass what still waits or is wrong. */
function conclusion(done: Report, left: Report, plans: Planned['plans'], busy: Part[], listener: Listener): Report {
  const told = new Set(done.errors.map((error) => `${error.kind}/${error.name}`));
  const errors = left.errors.filter((error) => !told.has(`${error.kind}/${error.name}`));
  for (const error of errors) listener.failed?.(error);
  const waiting = [
    ...left.waiting,
    ...busy.map(({ owner }) => ({ ...owner, reason: 'another process is scanning it' })),
  ];
  for (const { part, later, blockedBy } of plans.flatMap((resource) => resource.parts)) {
    if (later && blockedBy) waiting.push({ ...part.owner, reason: `needs ${blockedBy}` });
  }
  const changes = done.changes.toSorted((a, b) => (sameResource(a, b) ? 0 : labelOf(a) < labelOf(b) ? -1 : 1));
  const warnings = left.warnings.filter((warning) => !told.has(labelOf(warning)));
  return { changes, waiting, errors: [...done.errors, ...errors], warnings };
}
