import { installedVersion } from '../../base/installation.ts';
import type { ResourceRef } from '../../base/resource-ref.ts';
import type { WorkerStatus } from '../../workers/protocol.ts';
import { askWorker, reloadWorker, startWorker, stopWorker } from '../../workers/supervise.ts';
import { type Driver, makePart, type Part } from '../part.ts';
import { reasonToRestart, verdictOnEnding, verdictOnWorker, type WantedWorker } from './worker-step.ts';

/** A change to `fixed` restarts the worker; one to `spec` reloads it. */
export type LinkSpec = Omit<WantedWorker, 'version'>;

interface Observed {
  version: string;
  worker: WorkerStatus | 'absent' | 'silent';
}

const linkDriver: Driver<LinkSpec, Observed> = {
  sort: 'link',

  async observe({ id }, machine) {
    return { version: machine.once('version', installedVersion), worker: await askWorker(machine.paths, id) };
  },

  plan({ spec }, { version, worker }, intent) {
    const ending = verdictOnEnding(intent, worker !== 'absent', 'stop');
    if (ending) return ending;
    if (worker === 'absent') {
      return {
        steps: [{ sign: '+', action: 'start', reason: 'not running' }],
        state: 'stopped',
        detail: 'not running',
      };
    }
    if (worker === 'silent') {
      const reason = 'its worker does not answer';
      return { steps: [{ sign: '~', action: 'restart', reason }], state: 'failed', detail: reason };
    }
    const verdict = verdictOnWorker(worker, { ...spec, version });
    const reason = reasonToRestart(worker, { ...spec, version });
    return reason ? { ...verdict, steps: [{ sign: '~', action: 'restart', reason }] } : verdict;
  },

  async release({ id }, { action }, _seen, paths) {
    if (action !== 'reload') await stopWorker(paths, id);
  },

  async execute({ id, owner, spec }, { action }, _seen, { paths }) {
    if (action === 'reload') await reloadWorker(paths, id, spec.spec);
    else if (action !== 'stop') await startWorker({ id, owner, paths, ...spec });
  },
};

export function linkPart(owner: ResourceRef, spec: LinkSpec): Part {
  return makePart(owner, linkDriver, spec);
}
