// A playlist's `copyTo`: real copies in a folder, kept up to date whenever its disk is there.
//
//   find-target.ts   says where the folder is, and whether it is on the right disk
//   jobs.ts          has the folder compared with the playlist, and refreshed (src/fs/copies/playlist)
import { AlcoveError, codeOf } from '../../../base/error.ts';
import { counted, formatSize } from '../../../base/quantities.ts';
import { shellWord } from '../../../base/quoting.ts';
import type { Refreshed, RefreshOrder, CopySurvey } from '../../../fs/copies/playlist/refresh.ts';
import type { PlaylistViewSpec } from '../../../fs/views/playlist/spec.ts';
import { isSameBinding } from '../../../indexers/disks/locate.ts';
import type { Binding } from '../../../store/catalog/records.ts';
import { type CopyTarget, readTargetBinding, writeTargetBinding } from '../../../store/copy-targets.ts';
import type { MachineProbe } from '../../machine/probe.ts';
import { type Driver, failedWith, isEnding, type Part, type Step, type Verdict } from '../../part.ts';
import { busyWith } from '../../pass/long-steps.ts';
import type { Rescan } from '../../rescan.ts';
import { findTarget, type FoundTarget, type TargetObservation } from './find-target.ts';

/** How soon `watch` looks again while the copies are being made. */
const BUSY_MS = 2000;

export interface CopyToSpec {
  target: CopyTarget;
  playlist: PlaylistViewSpec;
  /** The playlist's own mount point, if it has one. */
  mountPath?: string;
}

interface Surveyed {
  is: 'surveyed';
  target: FoundTarget;
  isBound: boolean;
  order: RefreshOrder;
  survey: CopySurvey;
}

type CopyToObservation =
  | Surveyed
  | Exclude<TargetObservation, FoundTarget>
  | { is: 'busy'; real: string }
  /** The copies stay where they are. */
  | { is: 'leaving' };

type CopyToPart = Part<CopyToSpec, CopyToObservation>;

export const copyToDriver: Driver<CopyToSpec, CopyToObservation, 'copy'> = {
  sort: 'copies',

  async observe(part, machine, intent) {
    if (isEnding(intent)) return { is: 'leaving' };
    const rebind = intent.goal === 'update' && intent.force;
    const bound = bindingOf(part, rebind, machine);
    const target = await findTarget(part.spec.target, bound, rebind, machine);
    if (target.is !== 'found') return target;
    if (intent.goal === 'keep' && busyWith(machine.paths, part)) return { is: 'busy', real: target.real };

    const { playlist, mountPath } = part.spec;
    const { renamedFrom, observedSince } = intent.goal === 'keep' ? intent : {};
    const place = { folder: target.real, connection: target.connection };
    const order = { paths: machine.paths, name: part.owner.name, renamedFrom, playlist, mountPath, ...place };
    const { surveyOf } = await import('./jobs.ts');
    const survey = await surveyOf(part.id, order, observedSince, machine);
    const isBound = bound !== undefined && isSameBinding(bound, target.binding);
    return { is: 'surveyed', target, isBound, order, survey };
  },

  plan(part, observation) {
    switch (observation.is) {
      case 'leaving':
        return { steps: [], state: 'stopped', detail: '' };
      case 'busy':
        return { steps: [], state: 'waiting', detail: `copying to ${observation.real}`, dueIn: BUSY_MS };
      case 'absent': {
        const hint = observation.canBind ? `; ${bindCommand(part)} copies there all the same` : '';
        return { steps: [], state: 'waiting', detail: observation.why + hint };
      }
      case 'surveyed':
        return verdictOn(observation);
    }
  },

  async execute({ id, spec }, _step, observation, execution) {
    if (observation.is !== 'surveyed') return undefined;
    const { target, order } = observation;
    const { paths, signal, onProgress } = execution;
    await execution.commit(() => writeTargetBinding(paths, spec.target, target.binding));
    const { refreshCopies } = await import('./jobs.ts');
    return summaryOf(await refreshCopies(id, order, signal, onProgress));
  },
};

function bindingOf(part: CopyToPart, rebind: boolean, { paths }: MachineProbe): Binding | undefined {
  try {
    return readTargetBinding(paths, part.spec.target);
  } catch (error) {
    if (codeOf(error) !== 'damaged') throw error;
    if (rebind) return undefined;
    const remedy = `Connect the right disk, and run ${bindCommand(part)}.`;
    throw new AlcoveError('damaged', 'the record of the disk for its copies is damaged', { remedy });
  }
}

function bindCommand({ owner }: CopyToPart): string {
  return `\`alcove update ${shellWord(`${owner.kind}/${owner.name}`)} --force\``;
}

function verdictOn({ target, isBound, survey }: Surveyed): Verdict<'copy'> {
  const { found, files, due, problem, warnings, watch } = survey;
  if (problem) return { ...failedWith(problem), watch };
  if (!due && isBound) {
    const detail = `${found}; ${counted(files, 'copy', 'copies')} at ${target.real}`;
    return { steps: [], state: 'ready', detail, warnings, watch, entries: files };
  }
  const reason = reasonFor(due, target.real);
  const step: Step<'copy'> = {
    role: 'build',
    long: true,
    mayRepeat: true,
    sign: '+',
    action: 'copy',
    reason,
    occasion: target.connection,
  };
  return { steps: [step], state: 'waiting', detail: `${found}; to copy: ${reason}`, warnings, watch };
}

function reasonFor(due: CopySurvey['due'], folder: string): string {
  const { copy = 0, size = 0, remove = 0 } = due ?? {};
  const removal = `${counted(remove, 'copy', 'copies')} to remove`;
  if (copy > 0) return `${counted(copy, 'file')} (${formatSize(size)}) to ${folder}${remove > 0 ? `, ${removal}` : ''}`;
  return remove > 0 ? `${removal} from ${folder}` : `the names, order and list at ${folder}`;
}

/** Throws if a file could not be copied, so that it is tried again later. All the others are in place by then. */
function summaryOf({ copied, removed, disowned, failed }: Refreshed): Rescan {
  const [failure] = failed;
  if (failure) {
    throw new AlcoveError(
      'refused',
      `${counted(failed.length, 'file')} could not be copied, such as ${failure.join(': ')}`,
    );
  }
  const [changed] = disowned;
  const leftAlone =
    changed === undefined ? '' : `, ${disowned.length} left alone for having been changed, such as ${changed}`;
  return { summary: `${copied} copied, ${removed} removed${leftAlone}`, isNoRescan: true };
}
