// The planning that mounts and links have in common: both are served by a worker process.
import { digest } from '../../base/digest.ts';
import type { WorkerStatus } from '../../workers/protocol.ts';
import { specDifferences } from '../desired/differences.ts';
import { type Cause, CHANGED_SPEC, type Intent, type Verdict } from '../part.ts';

/** A worker's answer. It is `absent` if no process listens, and `silent` if one listens but does not answer. */
export type WorkerObservation = WorkerStatus | 'absent' | 'silent';

/** What a worker should be running. */
export interface WantedWorker {
  version: string;
  program: string;
  /** Settings that only a restart can change. */
  fixed: unknown;
  /** Settings that a reload can change. */
  spec: unknown;
}

/** Why a running worker must be replaced, or undefined if it can stay. */
export function causeToRestart(worker: WorkerStatus, wanted: WantedWorker): Cause | undefined {
  if (worker.version !== wanted.version) return { reason: `its worker is of version ${worker.version}` };
  if (worker.program !== wanted.program) return CHANGED_SPEC;
  const differences = specDifferences(worker.fixed, wanted.fixed);
  return differences.length > 0 ? { reason: differences.join(', ') } : undefined;
}

function causeToReload(worker: WorkerStatus, wanted: WantedWorker): Cause | undefined {
  if (worker.specHash !== digest(wanted.spec)) return CHANGED_SPEC;
  return worker.stale ? { reason: worker.stale } : undefined;
}

/** The verdict on a running worker that can stay. */
export function verdictOnWorker(worker: WorkerStatus, wanted: WantedWorker): Verdict<'reload'> {
  const cause = causeToReload(worker, wanted);
  const { detail, warnings, entries, pid, watch } = worker;
  return {
    steps: cause ? [{ role: 'reload', sign: '~', action: 'reload', ...cause }] : [],
    state: worker.waiting ? 'waiting' : 'ready',
    detail,
    warnings,
    entries,
    pid,
    ...(watch && { watch }),
  };
}

/** The verdict on a worker that is no longer wanted. `isThere` says whether anything is left to stop. */
export function verdictOnEnding<Action extends string>(
  intent: Intent,
  isThere: boolean,
  action: Action,
): Verdict<Action> {
  const reason = reasonToEnd(intent);
  return { steps: isThere ? [{ role: 'stop', sign: '-', action, reason }] : [], state: 'stopped', detail: reason };
}

function reasonToEnd(intent: Intent): string {
  if (intent.goal !== 'remove') return 'taken down';
  return intent.ownerStays ? 'no longer needed' : 'no longer declared';
}
