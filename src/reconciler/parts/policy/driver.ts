// A copy policy. It stores nothing: the catalogs say how it stands, and with `auto` its one step is a backup.
//
//   order.ts       gathers the catalogs, and decides which disks are connected and which are to be trusted
//   judgement.ts   has them judged (src/indexers/copies), and describe.ts puts the result in words
//   back-up.ts     has the copies made (src/fs/copies)
import { digest } from '../../../base/digest.ts';
import { AlcoveError } from '../../../base/error.ts';
import { type Mount, readMountTable } from '../../../base/mount-table.ts';
import { counted, formatAmount } from '../../../base/quantities.ts';
import { shellWord } from '../../../base/quoting.ts';
import type { Judgement, PolicyOrder } from '../../../indexers/copies/policy.ts';
import { connectionAt } from '../../../indexers/disks/locate.ts';
import { readNote, writeNote } from '../../../store/notes.ts';
import type { Driver, Execution, Part, Step } from '../../part.ts';
import type { Rescan } from '../../rescan.ts';
import { describePolicy } from './describe.ts';
import { judgementOf, judgementKey } from './judgement.ts';
import { type PolicySituation, situationOf } from './order.ts';
import type { PolicyPartSpec } from './spec.ts';

/** Undefined for a policy that is leaving. */
type PolicyObservation =
  { situation: PolicySituation; judgement: Judgement; tried?: Attempt; connections?: string } | undefined;

type PolicyPart = Part<PolicyPartSpec, PolicyObservation>;

/** The last automatic backup. It is not repeated until a catalog changes or a disk is connected anew. */
interface Attempt {
  key: string;
  /** What kept it from copying everything. */
  trouble: string[];
}

export const policyDriver: Driver<PolicyPartSpec, PolicyObservation, 'backup'> = {
  sort: 'copies',

  async observe(part, { paths, mounts, now, signal }, intent) {
    if (intent.goal !== 'keep') return undefined;
    const situation = situationOf(part.spec, paths, mounts, now);
    const judgement = await judgementOf(paths, part.owner, situation.order, { signal });
    const last = judgement.fillNow.length > 0 ? readNote<Attempt>(paths, attemptNote(part)) : undefined;
    const tried = last && last.key === attemptKey(situation.order, mounts) ? last : undefined;
    const hasWork = part.spec.auto && judgement.fillNow.length > 0;
    const connections = hasWork ? connectionsOf(situation.order, mounts) : undefined;
    return { situation, judgement, tried, connections };
  },

  plan({ owner, spec }, observation) {
    if (!observation) return { steps: [], state: 'stopped', detail: '' };
    const { situation, judgement, tried, connections } = observation;
    const { detail, warnings, policy } = describePolicy(owner.name, judgement, situation);
    const reason = judgement.fillNow.map((step) => `${formatAmount(step)} to ${step.name}`).join(', ');
    const backup: Step<'backup'> = {
      role: 'build',
      long: true,
      sign: '+',
      action: 'backup',
      reason,
      occasion: connections,
    };
    const isDue = spec.auto && judgement.fillNow.length > 0 && !tried;
    return {
      steps: isDue ? [backup] : [],
      state: policy.met ? 'ready' : 'waiting',
      detail,
      warnings: [...(tried?.trouble ?? []), ...warnings],
      policy,
    };
  },

  execute: (part, _step, _observation, execution) => backUpUnasked(part, execution),
};

async function backUpUnasked(part: PolicyPart, { paths, signal, onProgress }: Execution): Promise<Rescan | undefined> {
  const { backUp } = await import('./back-up.ts');
  const { disks } = await backUp(part.spec, {
    paths,
    signal,
    onProgress: (_disk, progress) => progress && onProgress(progress),
  });
  const trouble = disks.flatMap(({ name, failed, failures: [first], stopped }) => {
    const lines = stopped === undefined ? [] : [`the backup to ${name} stopped: ${stopped}`];
    if (!first) return lines;
    const example = `${first.index}:${first.path}: ${first.cause}`;
    return [...lines, `${counted(failed.files, 'file')} could not be copied to ${name}, such as ${example}`];
  });
  const mounts = readMountTable();
  const key = attemptKey(situationOf(part.spec, paths, mounts, Date.now()).order, mounts);
  const wasCutShort = disks.some(({ stopped }) => stopped !== undefined);
  if (wasCutShort) {
    const remedy = `\`alcove backup ${shellWord(part.owner.name)}\` goes on where it stopped.`;
    throw new AlcoveError('refused', trouble.join('; '), { remedy });
  }
  // With no trouble, any work that is left has come from a scan that ended meanwhile, and is still to be done.
  const isSettled = trouble.length > 0 || disks.length === 0;
  writeNote(paths, attemptNote(part), isSettled ? ({ key, trouble } satisfies Attempt) : undefined);
  // The step's reason names what was planned, and a disk may have left since.
  return disks.length === 0 ? { summary: 'nothing was copied after all', isNoRescan: true } : undefined;
}

function attemptNote({ id }: PolicyPart): string {
  return `backup-${id}`;
}

function attemptKey(order: PolicyOrder, mounts: Mount[]): string {
  return digest([judgementKey(order), connectionsOf(order, mounts)]);
}

/** Changes whenever one of the disks comes or goes. */
function connectionsOf({ disks }: PolicyOrder, mounts: Mount[]): string {
  return digest(disks.map(({ root }) => root && connectionAt(root, mounts)));
}
