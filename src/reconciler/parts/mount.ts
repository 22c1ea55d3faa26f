// A mount is a view that a worker serves through FUSE.
import { AlcoveError, type Problem } from '../../base/error.ts';
import { installedVersion } from '../../base/installation.ts';
import type { Mount } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';
import type { ResourceRef } from '../../base/resource-ref.ts';
import { fuseProblems } from '../../fs/mount/availability.ts';
import { unmount } from '../../fs/mount/unmount.ts';
import { removeHiddenCopies, unsavedFolder, unsavedWarning } from '../../fs/saving/unsaved-folder.ts';
import type { MountProgram } from '../../workers/programs.ts';
import type { MountSettings } from '../../workers/protocol.ts';
import { askWorker, reloadWorker, startWorker, stopWorker } from '../../workers/supervise.ts';
import { makeMountPoint } from '../machine/made-folders.ts';
import { forgetMountName, noteMountName } from '../machine/mount-names.ts';
import { mountSource, type OwnMount, ownMounts } from '../machine/own-mounts.ts';
import { type MachineProbe, probeMachine } from '../machine/probe.ts';
import {
  type Cause,
  type Driver,
  failedWith,
  type Intent,
  isEnding,
  makePart,
  type Part,
  type PartOptions,
  type Step,
  type Verdict,
} from '../part.ts';
import { lookAtMountPoint, type MountPoint, mountRefusal } from './mount-point.ts';
import { causeToRestart, verdictOnEnding, verdictOnWorker, type WorkerObservation } from './worker-step.ts';

/** A manifest's `mount`. */
export type MountRequest = Pick<MountSettings, 'path'> &
  Partial<Pick<MountSettings, 'allowOther' | 'nonEmpty' | 'noexec' | 'noatime'>> & {
    /** The mount's name in the mount table, in place of the one that names its resource. */
    fsname?: string;
  };

export type ViewRequest = MountProgram & { readOnly: boolean };

export interface MountSpec {
  mount: MountRequest;
  view: ViewRequest;
  /** Never remove the mount point. */
  keepFolder?: boolean;
  /** A folder that Alcove must not make. The mount waits until it exists. */
  within?: string;
}

/** What exists of a mount. This is all that is needed to take it away. */
interface Presence {
  /** The part's lines in the mount table. */
  mounts: Mount[];
  worker: WorkerObservation;
  /** Tells of files that were made in the mount and never saved. The step that unmounts says it. */
  unsaved?: string;
}

interface MountObservation extends Presence {
  /** The installed version of Alcove. */
  version: string;
  /** What the mount table should show as the mount's source. */
  source: string;
  /** Undefined when the mount is to be taken away. */
  point?: MountPoint;
  /** The id of the part that is mounted on the point now, if it belongs to this data folder. */
  occupantId?: string;
  /** The folder `within` does not exist. */
  lacksParent?: boolean;
  fuseProblem?: Problem;
}

type MountAction = 'mount' | 'remount' | 'reload' | 'unmount';

/** The real paths on which this process is mounting right now. Two different paths in manifests can lead to one of them. */
const mountsInProgress = new Set<string>();

/** The mounts that this data folder has made. */
export function mountsOfStore(machine: MachineProbe): OwnMount[] {
  return machine.once('own mounts', () => ownMounts(machine.paths, machine.mounts));
}

const mountDriver: Driver<MountSpec, MountObservation, MountAction> = {
  sort: 'mount',

  async observe({ id, owner, spec }, machine, intent) {
    const observation: MountObservation = {
      ...(await presenceOf(id, machine)),
      version: machine.once('version', installedVersion),
      source: spec.mount.fsname ?? mountSource(machine.paths, owner, id),
    };
    if (isEnding(intent)) return observation;
    const point = await lookAtMountPoint(spec.mount.path, machine);
    observation.point = point;
    observation.occupantId = mountsOfStore(machine).find((own) => own.mount === point.occupant)?.id;
    if (observation.mounts.length === 0) {
      const { allowOther } = spec.mount;
      observation.lacksParent = spec.within !== undefined && (await machine.probe(spec.within)).type !== 'dir';
      observation.fuseProblem = machine.once(`fuse ${allowOther}`, () => fuseProblems({ allowOther })[0]);
    }
    return observation;
  },

  plan({ spec }, observation, intent) {
    const { point, mounts, occupantId, fuseProblem } = observation;
    if (isEnding(intent) || !point) return verdictOnUnmount(observation, intent);
    if (observation.lacksParent) return { steps: [], state: 'waiting', detail: `${spec.within} is not there` };

    const verdict = { ...verdictOnMount(spec, observation, point), mount: mounts.at(-1)?.path ?? point.real };
    const start = verdict.steps.find((step) => step.role === 'start');
    if (!start) return verdict;
    if (fuseProblem) return { ...verdict, ...failedWith(fuseProblem) };
    const problem = mountRefusal(point, spec.mount.nonEmpty ?? false);
    if (!problem) return verdict;
    if (!occupantId) return { ...verdict, ...failedWith(problem) };
    // One of this data folder's own mounts is in the way, and it may leave in the same pass.
    return { ...verdict, steps: [{ ...start, occupant: { partId: occupantId, problem } }] };
  },

  release: releaseMountPoint,

  async execute(part, { role }, { source }, { paths }) {
    // For a step that unmounts, `release` has done all the work.
    if (role === 'reload') await reloadWorker(paths, part.id, part.spec.view.spec);
    if (role === 'start') await startMount(part, source, paths);
  },
};

/** For a mount that no resource expands to any more. It can only be taken away, so it needs no spec. */
const leftoverDriver: Driver<null, Presence, 'unmount'> = {
  sort: 'mount',
  observe: ({ id }, machine) => presenceOf(id, machine),
  plan: (_part, presence, intent) => verdictOnUnmount(presence, intent),
  release: releaseMountPoint,
  execute: () => undefined,
};

async function presenceOf(id: string, machine: MachineProbe): Promise<Presence> {
  const mounts = mountsOfStore(machine)
    .filter((own) => own.id === id)
    .map((own) => own.mount);
  const unsaved = mounts[0] && unsavedWarning(unsavedFolder(machine.paths, mounts[0].path));
  return { mounts, worker: await askWorker(machine.paths, id), unsaved };
}

function verdictOnUnmount({ mounts, worker, unsaved }: Presence, intent: Intent): Verdict<'unmount'> {
  const verdict = verdictOnEnding(intent, mounts.length > 0 || worker !== 'absent', 'unmount');
  if (!unsaved) return verdict;
  const steps = verdict.steps.map((step) => ({ ...step, reason: `${step.reason}; ${unsaved}` }));
  return { ...verdict, steps };
}

/** The verdict on a wanted mount, before the mount point is checked. */
function verdictOnMount(spec: MountSpec, observation: MountObservation, point: MountPoint): Verdict<MountAction> {
  const { version, source, mounts, worker } = observation;
  const [mount] = mounts;
  const remount = (cause: Cause): Step<MountAction> => ({ role: 'start', sign: '~', action: 'remount', ...cause });
  const broken = (reason: string): Verdict<MountAction> => ({
    steps: [remount({ reason })],
    state: 'failed',
    detail: reason,
  });

  if (worker === 'silent') return broken('its worker does not answer');
  if (!mount) {
    const step = { role: 'start', sign: '+', action: 'mount', reason: `on ${point.real}` } as const;
    return { steps: [step], state: 'stopped', detail: 'not mounted' };
  }
  if (worker === 'absent') return broken('its worker died');
  if (mounts.length > 1) return broken('it is mounted more than once');

  const wanted = { ...spec.view, version, fixed: settingsOf(spec, point.real, source) };
  const verdict = verdictOnWorker(worker, wanted);
  const cause = causeToRestart(worker, wanted);
  if (cause) return { ...verdict, steps: [remount(cause)] };
  const isInPlace = mount.path === point.real || mount === point.occupant;
  if (!isInPlace) return { ...verdict, steps: [remount({ reason: 'its folder was moved' })] };
  return verdict;
}

async function releaseMountPoint(
  { id }: Pick<Part, 'id'>,
  { role }: Step,
  { mounts }: Presence,
  paths: Paths,
): Promise<void> {
  if (role === 'reload') return;
  await stopWorker(paths, id);
  for (const mount of mounts.toReversed()) {
    await unmount(mount);
    forgetMountName(paths, mount);
  }
  // The worker may have been killed in the middle of a save.
  await removeHiddenCopies(paths, { shares: false });
}

async function startMount({ id, owner, spec }: Part<MountSpec>, source: string, paths: Paths): Promise<void> {
  // The point is checked again, because its files could not be seen while something was mounted on it.
  const point = await lookAtMountPoint(spec.mount.path, probeMachine(paths));
  const refusal = mountRefusal(point, spec.mount.nonEmpty ?? false);
  if (refusal) throw AlcoveError.from(refusal);
  if (mountsInProgress.has(point.real)) {
    throw new AlcoveError('refused', `can't mount on ${point.real}: another resource mounts there`);
  }
  mountsInProgress.add(point.real);
  try {
    makeMountPoint(paths, point.real, !spec.keepFolder);
    if (spec.mount.fsname) noteMountName(paths, { path: point.real, source }, mountSource(paths, owner, id));
    await startWorker({ id, owner, paths, ...spec.view, fixed: settingsOf(spec, point.real, source) });
  } finally {
    mountsInProgress.delete(point.real);
  }
}

function settingsOf({ mount, view }: MountSpec, path: string, source: string): MountSettings {
  const { allowOther = false, nonEmpty = false, noexec = false, noatime = false } = mount;
  return { path, source, readOnly: view.readOnly, allowOther, nonEmpty, noexec, noatime };
}

export function mountPart(
  owner: ResourceRef,
  mount: MountRequest,
  view: ViewRequest,
  options: PartOptions & Pick<MountSpec, 'keepFolder' | 'within'> = {},
): Part {
  return makePart(owner, mountDriver, { mount, view, keepFolder: options.keepFolder, within: options.within }, options);
}

export function leftoverPart({ owner, id }: OwnMount): Part {
  return { ...makePart(owner, leftoverDriver, null), id };
}
