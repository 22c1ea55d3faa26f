import { digest } from '../../base/digest.ts';
import type { WorkerStatus } from '../../workers/protocol.ts';
import { specDifferences } from '../desired/differences.ts';
import { type Intent, SPEC_CHANGED, type Step, type Verdict } from '../part.ts';

/** What a worker should be running. */
export interface WantedWorker {
  version: string;
  program: string;
  fixed: unknown;
  spec: unknown;
}

/** Why a live worker must be replaced, if it must. */
export function reasonToRestart(worker: WorkerStatus, wanted: WantedWorker): string | undefined {
  if (worker.version !== wanted.version) return `its worker is of version ${worker.version}`;
  if (worker.program !== wanted.program) return SPEC_CHANGED;
  return specDifferences(worker.fixed, wanted.fixed).join(', ') || undefined;
}

/** The verdict on a live worker that can stay. */
export function verdictOnWorker(worker: WorkerStatus, wanted: WantedWorker): Verdict {
  const reason = worker.specHash === digest(wanted.spec) ? worker.stale : SPEC_CHANGED;
  const steps: Step[] = reason ? [{ sign: '~', action: 'reload', reason }] : [];
  const { detail, warnings, entries, pid } = worker;
  return { steps, state: worker.waiting ? 'waiting' : 'ready', detail, warnings, entries, pid };
}

/** The verdict on a worker that is not wanted, or undefined if it is. */
export function verdictOnEnding(intent: Intent, isThere: boolean, action: string): Verdict | undefined {
  if (intent.goal !== 'stop' && intent.goal !== 'remove') return undefined;
  const reason = intent.goal === 'stop' ? 'taken down' : `no longer ${intent.ownerStays ? 'needed' : 'declared'}`;
  return { steps: isThere ? [{ sign: '-', action, reason }] : [], state: 'stopped', detail: reason };
}
