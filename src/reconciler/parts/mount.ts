import { AlcoveError, type Problem } from '../../base/error.ts';
import { installedVersion } from '../../base/installation.ts';
import type { Mount } from '../../base/mount-table.ts';
import type { ResourceRef } from '../../base/resource-ref.ts';
import { fuseProblems } from '../../fs/mount/availability.ts';
import { unmount } from '../../fs/mount/unmount.ts';
import type { MountSettings, WorkerStatus } from '../../workers/protocol.ts';
import { askWorker, reloadWorker, startWorker, stopWorker } from '../../workers/supervise.ts';
import { makeMountPoint } from '../machine/made-folders.ts';
import { mountSource, type OwnMount, ownMounts } from '../machine/own-mounts.ts';
import { type Driver, makePart, type Part, type Verdict } from '../part.ts';
import { probeMachine, type MachineProbe } from '../machine/probe.ts';
import { lookAtMountPoint, type MountPoint, mountRefusal } from './mount-point.ts';
import { reasonToRestart, verdictOnEnding, verdictOnWorker } from './worker-step.ts';

/** A manifest's `mount`. */
export type MountRequest = Pick<MountSettings, 'path'> &
  Partial<Pick<MountSettings, 'allowOther' | 'nonEmpty' | 'noexec' | 'noatime'>>;

export interface ViewRequest {
  program: string;
  spec: unknown;
  readOnly: boolean;
}

export interface MountSpec {
  mount: MountRequest;
  view: ViewRequest;
  /** Never remove the mount point. */
  keepFolder?: boolean;
  /** A folder that Alcove must not make: the mount waits until it is there. */
  within?: string;
}

export interface SeenMount {
  version: string;
  source: string;
  /** This part's lines in the mount table. */
  mounts: Mount[];
  worker: WorkerStatus | 'absent' | 'silent';
  /** Not looked at when the mount is to go. */
  point?: MountPoint;
  /** The part that is mounted on the point, if it is this data folder's: it may leave in the same pass. */
  occupantId?: string;
  lacksParent?: boolean;
  fuseProblem?: Problem;
}

/** Points on which this process is mounting just now. Two paths can lead to one. */
const claimed = new Set<string>();

export function mountsOfStore(machine: MachineProbe): OwnMount[] {
  return machine.once('own mounts', () => ownMounts(machine.paths, machine.mounts));
}

const mountDriver: Driver<MountSpec, SeenMount> = {
  sort: 'mount',

  async observe({ id, owner, spec }, machine, { goal }) {
    const ours = mountsOfStore(machine);
    const seen: SeenMount = {
      version: machine.once('version', installedVersion),
      source: mountSource(machine.paths, owner, id),
      mounts: ours.filter((own) => own.id === id).map((own) => own.mount),
      worker: await askWorker(machine.paths, id),
    };
    if (goal === 'stop' || goal === 'remove') return seen;
    const point = await lookAtMountPoint(spec.mount.path, machine);
    seen.occupantId = ours.find((own) => own.mount === point.occupant)?.id;
    if (seen.mounts.length === 0) {
      const { allowOther } = spec.mount;
      seen.lacksParent = spec.within !== undefined && (await machine.probe(spec.within)).type !== 'dir';
      seen.fuseProblem = machine.once(`fuse ${allowOther}`, () => fuseProblems({ allowOther })[0]);
    }
    return { ...seen, point };
  },

  plan({ spec }, seen, intent) {
    const ending = verdictOnEnding(intent, seen.mounts.length > 0 || seen.worker !== 'absent', 'unmount');
    if (ending) return ending;
    if (seen.lacksParent) return { steps: [], state: 'waiting', detail: `${spec.within} is not there` };
    const point = seen.point!;
    const verdict = { ...verdictOnMount(spec, seen, point), mount: seen.mounts.at(-1)?.path ?? point.real };
    if (verdict.steps.every((step) => step.action === 'reload')) return verdict;
    const problem = seen.fuseProblem ?? mountRefusal(point, spec.mount.nonEmpty ?? false);
    if (problem && seen.occupantId && !seen.fuseProblem)
      return { ...verdict, heldBy: { id: seen.occupantId, problem } };
    return problem ? { ...verdict, steps: [], state: 'failed', detail: problem.message, problem } : verdict;
  },

  async release({ id }, { action }, { mounts }, paths) {
    if (action === 'reload') return;
    await stopWorker(paths, id);
    for (const mount of mounts.toReversed()) await unmount(mount);
  },

  async execute({ id, owner, spec }, { action }, { source }, { paths }) {
    if (action === 'reload') await reloadWorker(paths, id, spec.view.spec);
    if (action === 'reload' || action === 'unmount') return;
    // The folder could not be seen while something was mounted on it.
    const point = await lookAtMountPoint(spec.mount.path, probeMachine(paths));
    const refusal = mountRefusal(point, spec.mount.nonEmpty ?? false);
    if (refusal) throw AlcoveError.from(refusal);
    if (claimed.has(point.real))
      throw new AlcoveError('refused', `can't mount on ${point.real}: another resource mounts there`);
    claimed.add(point.real);
    try {
      makeMountPoint(paths, point.real, !spec.keepFolder);
      const { program, spec: viewSpec } = spec.view;
      await startWorker({ id, owner, paths, program, spec: viewSpec, fixed: settingsOf(spec, point.real, source) });
    } finally {
      claimed.delete(point.real);
    }
  },
};

function verdictOnMount(spec: MountSpec, { version, source, mounts, worker }: SeenMount, point: MountPoint): Verdict {
  const broken = (reason: string): Verdict => ({
    steps: [{ sign: '~', action: 'remount', reason }],
    state: 'failed',
    detail: reason,
  });
  if (worker === 'silent') return broken('its worker does not answer');
  if (worker === 'absent' && mounts.length > 0) return broken('its worker died');
  if (worker === 'absent' || mounts.length === 0) {
    return {
      steps: [{ sign: '+', action: 'mount', reason: `on ${point.real}` }],
      state: 'stopped',
      detail: 'not mounted',
    };
  }
  if (mounts.length > 1) return broken('it is mounted more than once');
  const wanted = {
    version,
    program: spec.view.program,
    spec: spec.view.spec,
    fixed: settingsOf(spec, point.real, source),
  };
  const verdict = verdictOnWorker(worker, wanted);
  const reason =
    reasonToRestart(worker, wanted) ?? (mounts[0]!.path === point.real ? undefined : 'its folder was moved');
  return reason ? { ...verdict, steps: [{ sign: '~', action: 'remount', reason }] } : verdict;
}

function settingsOf({ mount, view }: MountSpec, path: string, source: string): MountSettings {
  const { allowOther = false, nonEmpty = false, noexec = false, noatime = false } = mount;
  return { path, source, readOnly: view.readOnly, allowOther, nonEmpty, noexec, noatime };
}

export function mountPart(
  owner: ResourceRef,
  mount: MountRequest,
  view: ViewRequest,
  options: Parameters<typeof makePart>[3] & Pick<MountSpec, 'keepFolder' | 'within'> = {},
): Part {
  return makePart(owner, mountDriver, { mount, view, keepFolder: options.keepFolder, within: options.within }, options);
}

/** A part for a mount that no resource expands to any more. It can only be taken away, which needs no view. */
export function leftoverPart({ owner, id, mount }: OwnMount): Part {
  return { ...mountPart(owner, { path: mount.path }, { program: '', spec: null, readOnly: true }), id };
}
