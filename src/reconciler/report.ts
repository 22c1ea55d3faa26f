import type { Position, Problem } from '../base/error.ts';
import type { Progress } from '../base/progress.ts';
import type { ResourceRef } from '../base/resource-ref.ts';
import type { Step, StepRole } from './part.ts';
import type { Rescan } from './rescan.ts';

export interface Change extends ResourceRef {
  sign: Step['sign'];
  action: string;
  reason: string;
  /** Undefined for a change that was made outside a pass. */
  role?: StepRole;
  /** What `update` found. `reason` ends with its summary. */
  rescan?: Rescan;
}

export interface Wait extends ResourceRef {
  reason: string;
}

/** A failure of one resource. Without a kind and a name, it is a failure of the manifests. */
export type Failure = Problem & Partial<ResourceRef>;

/** What was done, or for a plan, what would be done. */
export interface Report {
  changes: Change[];
  waiting: Wait[];
  errors: Failure[];
  /** Resources that work only in part. For example, `detail` is "212 of 230 found" and `lines` lists the other 18. */
  warnings: (ResourceRef & { detail: string; lines: string[] })[];
  /** Settings that can't work as they were meant. The operation has announced them already. */
  manifestWarnings?: Problem[];
  /** Set if the manifests are invalid. `errors` says why, and nothing was tried. */
  rejected?: true;
}

/** Is told of things as they happen. */
export interface Listener {
  /** Stops the work at its next safe point. The call then throws the signal's reason. */
  signal?: AbortSignal;
  changed?(change: Change): void;
  failed?(failure: Failure): void;
  /** `progress` is undefined when the work has ended. */
  progress?(owner: ResourceRef, progress: Progress | undefined): void;
}

export function emptyReport(): Report {
  return { changes: [], waiting: [], errors: [], warnings: [] };
}

/** The report for manifests that can't be applied. Nothing was changed. */
export function rejectedReport(problems: Problem[]): Report {
  return { ...emptyReport(), errors: problems, rejected: true };
}

export function changeOf(
  { kind, name }: ResourceRef,
  step: Pick<Change, 'sign' | 'action' | 'reason' | 'role'>,
  rescan?: Rescan,
): Change {
  const { sign, action, role } = step;
  const reason = rescan ? `${step.reason}; ${rescan.summary}` : step.reason;
  return { kind, name, sign, action, reason, role, rescan: rescan?.isNoRescan ? undefined : rescan };
}

export function failureOf({ kind, name }: ResourceRef, problem: Problem): Failure {
  return { kind, name, ...problem };
}

type PublishedChange = Pick<Change, 'kind' | 'name' | 'action' | 'reason'>;

export type PublishedFailure = Omit<Failure, 'position'> & Partial<Pick<Position, 'file' | 'line' | 'column'>>;

export interface PublishedReport {
  changes: PublishedChange[];
  waiting: PublishedChange[];
  errors: PublishedFailure[];
  warnings?: PublishedFailure[];
}

/** A report as `--json` and the library give it. This shape is promised to stay. */
export function publishedReport({ changes, waiting, errors, manifestWarnings }: Report): PublishedReport {
  return {
    changes: changes.map(({ kind, name, action, reason }) => ({ kind, name, action, reason })),
    waiting: waiting.map(({ kind, name, reason }) => ({ kind, name, action: 'wait', reason })),
    errors: errors.map(publishedFailure),
    ...publishedWarnings(manifestWarnings),
  };
}

export function publishedWarnings(warnings: Problem[] = []): { warnings?: PublishedFailure[] } {
  return warnings.length > 0 ? { warnings: warnings.map(publishedFailure) } : {};
}

function publishedFailure({ position, ...failure }: Failure): PublishedFailure {
  return { ...failure, file: position?.file, line: position?.line, column: position?.column };
}
