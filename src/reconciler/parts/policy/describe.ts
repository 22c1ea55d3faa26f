// A policy's judgement in words. It is pure.
import { counted, formatAmount, formatCount, formatSize } from '../../../base/quantities.ts';
import { shellWord } from '../../../base/quoting.ts';
import type { Amount, DiskStep, Judgement, PolicyStatus, ShortFolder } from '../../../indexers/copies/policy.ts';
import type { PolicySituation } from './order.ts';

/** More steps than this are listed below the line, and not in it. */
const STEPS_IN_DETAIL = 3;

export interface PolicyDescription {
  detail: string;
  warnings: string[];
  policy: PolicyStatus;
}

export function describePolicy(name: string, judgement: Judgement, situation: PolicySituation): PolicyDescription {
  const { copies, files, size, short, folders, moreFolders, next } = judgement;
  const obstacles = [...situation.obstacles, ...judgement.obstacles];
  const met = judgement.met && obstacles.length === 0;
  const policy = { met, copies, files, size, short, folders, moreFolders, next };
  if (met) {
    const detail = `${formatAmount(judgement)} ${verbFor(judgement)} ${counted(copies, 'copy', 'copies')}`;
    return { detail, warnings: judgement.warnings, policy };
  }

  const advice = [...new Set(next.map((step) => adviceFor(step, name, judgement)))];
  // A copy that only has to be verified or repaired needs no further disk.
  const canBeMended = next.some(({ action }) => action !== 'fill' && action !== 'read');
  const lacksDisks = judgement.homeless.files > 0 && !canBeMended ? [lackOfDisks(judgement, situation)] : [];
  const shortfall = short.files > 0 ? [shortfallText(judgement)] : [];
  const detail = [...shortfall, ...obstacles, ...advice.slice(0, STEPS_IN_DETAIL), ...lacksDisks].join('; ');
  const doubted = situation.order.disks.flatMap(({ index, distrust }) =>
    distrust && next.some((step) => step.name === index.name) ? `${index.name} does not count: ${distrust.why}` : [],
  );
  const warnings = [
    ...advice.slice(STEPS_IN_DETAIL).map((text) => `then ${text}`),
    ...doubted,
    ...judgement.warnings,
    ...folders.map((folder) => folderText(folder, copies)),
    ...(moreFolders > 0 ? [`and ${formatCount(moreFolders)} smaller folders`] : []),
  ];
  return { detail, warnings, policy };
}

function verbFor({ files }: Amount): string {
  return files === 1 ? 'has' : 'have';
}

function shortfallText({ short, copies, range: [fewest, most], unmet }: Judgement): string {
  const subject = `${formatAmount(short)} ${verbFor(short)}`;
  const where = unmet.join(' or ');
  if (fewest >= copies) return `${subject} too few copies on ${where}`;
  const count = `${subject} ${fewest === most ? fewest : `${fewest} to ${most}`} of ${counted(copies, 'copy', 'copies')}`;
  return unmet.length > 0 ? `${count}, and too few on ${where}` : count;
}

function folderText(folder: ShortFolder, wanted: number): string {
  const { index, path, whole, copies } = folder;
  const title = path === '' ? index : `${index}:${path}`;
  return `${title}: ${formatAmount(folder)}${whole ? '' : ' directly in it'}, with ${copies} of ${counted(wanted, 'copy', 'copies')}`;
}

function adviceFor(step: DiskStep, policy: string, { fillNow }: Judgement): string {
  const { name, action, connected, location, free } = step;
  const connect = (...facts: (string | undefined)[]): string => {
    const known = facts.filter((fact) => fact !== undefined);
    return known.length > 0 ? `connect ${name} (${known.join(', ')})` : `connect ${name}`;
  };
  if (action === 'read') return `${connect(location)} to copy from`;
  if (action !== 'fill') {
    const run = `run \`alcove ${action} ${shellWord(name)}\``;
    return connected ? run : `${connect(location)} and ${run}`;
  }
  if (!connected) return connect(location, free === undefined ? undefined : `${formatSize(free)} free`);
  const due = fillNow.map((each) => each.name);
  if (!due.includes(name)) return `keep ${name} connected`;
  return `run \`alcove backup ${shellWord(policy)}\` to fill ${due.join(' and ')}`;
}

function lackOfDisks({ homeless }: Judgement, { order, unscanned }: PolicySituation): string {
  if (unscanned.length > 0) return `connect ${unscanned.join(' or ')} for a first scan`;
  if (!order.disks.some(({ fill }) => fill)) return '`fill` names no disk for more copies';
  return `no further disk of \`fill\` can take ${formatAmount(homeless)}`;
}
