// A link is a worker that has no mount. It serves a device, such as a serial port, or follows a live database.
import fs from 'node:fs';
import { basename } from 'node:path';
import { installedVersion } from '../../base/installation.ts';
import type { ResourceRef } from '../../base/resource-ref.ts';
import { runtimeFolder } from '../../base/runtime-folder.ts';
import type { LinkProgram } from '../../workers/programs.ts';
import { askWorker, reloadWorker, startWorker, stopWorker } from '../../workers/supervise.ts';
import type { MachineProbe } from '../machine/probe.ts';
import { type Driver, isEnding, makePart, type Part, partId } from '../part.ts';
import { causeToRestart, verdictOnEnding, verdictOnWorker, type WorkerObservation } from './worker-step.ts';

interface LinkObservation {
  /** The installed version of Alcove. */
  version: string;
  worker: WorkerObservation;
}

const linkDriver: Driver<LinkProgram, LinkObservation, 'start' | 'restart' | 'reload' | 'stop'> = {
  sort: 'link',

  async observe({ id }, machine) {
    return { version: machine.once('version', installedVersion), worker: await askWorker(machine.paths, id) };
  },

  plan({ spec }, { version, worker }, intent) {
    if (isEnding(intent)) return verdictOnEnding(intent, worker !== 'absent', 'stop');
    if (worker === 'absent') {
      const reason = 'not running';
      return { steps: [{ role: 'start', sign: '+', action: 'start', reason }], state: 'stopped', detail: reason };
    }
    if (worker === 'silent') {
      const reason = 'its worker does not answer';
      return { steps: [{ role: 'start', sign: '~', action: 'restart', reason }], state: 'failed', detail: reason };
    }
    const wanted = { ...spec, version };
    const verdict = verdictOnWorker(worker, wanted);
    const cause = causeToRestart(worker, wanted);
    return cause ? { ...verdict, steps: [{ role: 'start', sign: '~', action: 'restart', ...cause }] } : verdict;
  },

  async release({ id }, { role }, _observation, paths) {
    if (role !== 'reload') await stopWorker(paths, id);
  },

  async execute({ id, owner, spec }, { role }, _observation, { paths }) {
    // For a step that stops the link, `release` has done all the work.
    if (role === 'reload') await reloadWorker(paths, id, spec.spec);
    if (role === 'start') await startWorker({ id, owner, paths, ...spec });
  },
};

export function linkPart(owner: ResourceRef, spec: LinkProgram): Part {
  return makePart(owner, linkDriver, spec);
}

/** For a link that its resource no longer has. It can only be stopped. */
const leftoverDriver: Driver<null, WorkerObservation, 'stop'> = {
  sort: 'link',
  observe: ({ id }, machine) => askWorker(machine.paths, id),
  plan: (_part, worker, intent) => verdictOnEnding(intent, worker !== 'absent', 'stop'),
  release: ({ id }, _step, _observation, paths) => stopWorker(paths, id),
  execute: () => undefined,
};

/** The resource's link, if that has a socket but is not among its parts. */
export function leftoverLink(owner: ResourceRef, parts: Part[], machine: MachineProbe): Part | undefined {
  const withSockets = machine.once('ids with sockets', () => {
    const sockets = fs.readdirSync(runtimeFolder(machine.paths)).filter((name) => name.endsWith('.sock'));
    return new Set(sockets.map((name) => basename(name, '.sock')));
  });
  if (withSockets.size === 0) return undefined;
  const id = partId(owner, 'link');
  return withSockets.has(id) && !parts.some((part) => part.id === id)
    ? makePart(owner, leftoverDriver, null)
    : undefined;
}
