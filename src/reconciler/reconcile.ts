// The reconciler's entry points for commands. `watch/loop.ts` runs the same passes, but never ends.
import { uptime } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { AlcoveError, problemOf } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import { labelOf, type ResourceRef, sameResource } from '../base/resource-ref.ts';
import type { Inventory } from '../store/inventory.ts';
import type { Admission, Declared } from './desired/admit.ts';
import { recordsOf } from './desired/records.ts';
import type { MachineProbe } from './machine/probe.ts';
import { setStopped } from './machine/stopped.ts';
import { type Part, partId } from './part.ts';
import { Executor } from './pass/execute.ts';
import { busyWith } from './pass/long-steps.ts';
import { planPass, runPass, type Scope, type Scoper, untilAborted } from './pass/pass.ts';
import type { ResourcePlan } from './pass/plan.ts';
import { summarise } from './pass/summarise.ts';
import { type PassTarget, withFollowers } from './pass/targets.ts';
import { TryOnce } from './pass/try-once.ts';
import { type Change, emptyReport, type Failure, type Listener, rejectedReport, type Report } from './report.ts';
import { laterTargets, type Request, scopeOf } from './requests.ts';

/** `apply` waits for another process's scan until that is this old. Most scans end sooner, and a long one delays nobody. */
const OTHER_SCAN_WAIT_SECONDS = 10;
const OTHER_SCAN_POLL_MS = 200;
/** After a scan ends, the others get this long to end too, so that one pass can follow them all. */
const SCAN_GRACE_MS = 500;

/** What `reconcile` would do. */
export async function preview(paths: Paths, request: Request, { signal }: Listener = {}): Promise<Report> {
  const scoper: Scoper = (inventory, machine) => scopeOf(request, inventory, machine, paths);
  const { admission, plans } = await planPass(paths, scoper, signal);
  return withManifestWarnings(reportOn(plans, admission), request);
}

/** Runs passes until nothing is left to do for a request. A resource's failure is reported, and not thrown. */
export function reconcile(paths: Paths, request: Request, listener: Listener = {}): Promise<Report> {
  return new Reconciliation(paths, request, listener).run();
}

/** The manifests became invalid while the request was waiting for the pass lock. */
class InvalidManifests extends AlcoveError {}

/** One request, from its first pass to its last. */
class Reconciliation {
  readonly #paths: Paths;
  readonly #listener: Listener;
  readonly #retryPolicy = new TryOnce();
  /** The changes and failures of all passes so far. */
  readonly #done = emptyReport();
  #request: Request;
  #firstScope?: Scope;

  constructor(paths: Paths, request: Request, listener: Listener) {
    this.#paths = paths;
    this.#request = request;
    this.#listener = listener;
  }

  async run(): Promise<Report> {
    const { signal } = this.#listener;
    const recorder: Listener = {
      signal,
      progress: (owner, progress) => this.#listener.progress?.(owner, progress),
      changed: (change) => this.#recordChange(change),
      failed: (failure) => this.#recordFailure(failure),
    };
    const executor = new Executor(this.#paths, recorder, this.#retryPolicy);
    const scoper: Scoper = (inventory, machine) =>
      this.#firstScope ? this.#laterScope(inventory, this.#firstScope) : this.#begin(inventory, machine);
    try {
      for (;;) {
        const endedBefore = executor.long.ended;
        const { plans, acted, busy } = await runPass(this.#paths, scoper, executor, recorder);
        if (acted || executor.long.ended > endedBefore) continue;

        const scans = executor.long.endings;
        if (scans.length > 0) await untilAborted(waitForScans(scans), signal);
        else if (busy.some((part) => this.#waitsForOtherProcess(part))) await sleep(OTHER_SCAN_POLL_MS);
        else return withManifestWarnings(this.#finalReport(plans, busy), this.#request);
      }
    } catch (error) {
      if (error instanceof InvalidManifests) return rejectedReport([problemOf(error)]);
      throw error;
    } finally {
      await executor.long.abortAll();
    }
  }

  /** Chooses the scope of the first pass. It runs under the pass lock. */
  #begin(inventory: Inventory, machine: MachineProbe): Scope {
    this.#request = withCurrentManifests(this.#request);
    const { goal } = this.#request;
    const scope = scopeOf(this.#request, inventory, machine, this.#paths);
    if (goal === 'apply' || goal === 'down') {
      const resources = scope.targets.map(({ ref }) => ref);
      setStopped(this.#paths, resources, goal === 'down');
    }
    this.#firstScope = scope;
    return scope;
  }

  #laterScope(inventory: Inventory, first: Scope): Scope {
    const targets = laterTargets(this.#request, inventory, first.targets).map((target) => this.#updateOnce(target));
    return {
      targets: this.#retryPolicy.hasChangedData ? withFollowers(targets, recordsOf(inventory)) : targets,
      earlierEdits: first.admission?.edits,
    };
  }

  /** Once a resource has been rescanned, later passes only keep it. Otherwise they would plan the scan again. */
  #updateOnce(target: PassTarget): PassTarget {
    if (target.intent.goal !== 'update') return target;
    const { rebuilt } = this.#retryPolicy;
    const isRebuilt = rebuilt.has(partId(target.ref, 'index')) || rebuilt.has(partId(target.ref, 'facets'));
    return isRebuilt ? { ...target, intent: { goal: 'keep' } } : target;
  }

  /** `update` must scan for itself, so it waits for the other scan however long that takes. */
  #waitsForOtherProcess(part: Part): boolean {
    if (this.#request.goal === 'update') return true;
    const busy = busyWith(this.#paths, part);
    return !busy || uptime() - busy.since < OTHER_SCAN_WAIT_SECONDS;
  }

  #recordChange(change: Change): void {
    const earlier = this.#done.changes.filter((other) => sameResource(other, change));
    if (addsNothing(change, earlier)) return;
    this.#done.changes.push(change);
    this.#listener.changed?.(change);
  }

  #recordFailure(failure: Failure): void {
    this.#done.errors.push(failure);
    this.#listener.failed?.(failure);
  }

  /** What all the passes did, and what the last pass found to be still waiting or wrong. */
  #finalReport(plans: ResourcePlan[], busy: Part[]): Report {
    const remaining = reportOn(plans, this.#firstScope?.admission);
    // A resource whose step has failed needs no second error, and no warning.
    const failed = new Set(this.#done.errors.map(labelOfFailure));
    for (const error of remaining.errors) {
      if (!failed.has(labelOfFailure(error))) this.#recordFailure(error);
    }
    const warnings = remaining.warnings.filter((warning) => !failed.has(labelOf(warning)));

    const { waiting } = remaining;
    for (const { owner } of busy) waiting.push({ ...owner, reason: 'another process is scanning it' });
    for (const { part, fate } of plans.flatMap((resource) => resource.parts)) {
      if (fate.is === 'deferred' && fate.needs) waiting.push({ ...part.owner, reason: `needs ${fate.needs}` });
    }
    return { changes: this.#done.changes.toSorted(byResource), waiting, errors: this.#done.errors, warnings };
  }
}

/** Another command may have edited the manifests since they were read. An old reading would prune what it declared. */
function withCurrentManifests(request: Request): Request {
  if (request.goal === 'remove' && request.declared) {
    const declared = new Set(currentResources(request.declared).map(labelOf));
    return { ...request, resources: request.resources.filter((ref) => !declared.has(labelOf(ref))) };
  }
  if (request.goal !== 'apply' || request.declared.partial) return request;
  try {
    return { ...request, declared: request.declared.refresh?.() ?? request.declared };
  } catch (error) {
    const problem = problemOf(error);
    throw new InvalidManifests(problem.code, problem.message, problem);
  }
}

function currentResources(declared: Declared): ResourceRef[] {
  try {
    return (declared.refresh?.() ?? declared).resources;
  } catch {
    // The user named what to remove, so a mistake elsewhere in the manifests need not prevent that.
    return declared.resources;
  }
}

async function waitForScans(scans: Promise<unknown>[]): Promise<void> {
  await Promise.race(scans);
  await Promise.race([Promise.all(scans), sleep(SCAN_GRACE_MS, undefined, { ref: false })]);
}

/** Whether a change only repeats what the earlier changes of the same resource have told the user. */
function addsNothing(change: Change, earlier: Change[]): boolean {
  if (change.role === 'reload') return earlier.some(({ role }) => role === 'start' || role === 'reload');
  return change.role === 'forget' && earlier.length > 0;
}

function reportOn(plans: ResourcePlan[], admission: Admission | undefined): Report {
  const report = summarise(plans);
  if (!admission) return report;
  return {
    ...report,
    errors: [...admission.errors, ...report.errors],
    waiting: [...report.waiting, ...admission.waiting],
  };
}

function withManifestWarnings(report: Report, request: Request): Report {
  const warnings = request.goal === 'apply' ? request.declared.warnings : undefined;
  return warnings?.length ? { ...report, manifestWarnings: warnings } : report;
}

function labelOfFailure({ kind = '', name = '' }: Failure): string {
  return labelOf({ kind, name });
}

/** The changes of one resource compare as equal, so they stay in the order in which they were made. */
function byResource(a: Change, b: Change): number {
  if (sameResource(a, b)) return 0;
  return labelOf(a) < labelOf(b) ? -1 : 1;
}
