import { type Problem, sentenceOf } from '../../../base/error.ts';
import { counted, formatSize, formatTime } from '../../../base/quantities.ts';
import { shellWord } from '../../../base/quoting.ts';
import type { StoredIndex } from '../../../store/indexes.ts';
import type { Intent, Step, Verdict } from '../../part.ts';
import type { CatalogSeen } from './observe.ts';
import { planExport } from './plan-export.ts';
import { isForced, type Obstacle, planScan, type ScanPlan } from './plan-scan.ts';
import type { CatalogPart } from './spec.ts';

export type CatalogAction = 'recover' | 'rename' | 'describe' | 'import' | 'scan' | 'export' | 'record' | 'forget';

const step = (sign: Step['sign'], action: CatalogAction, reason: string): Step => ({ sign, action, reason });

const long = (...args: Parameters<typeof step>): Step => ({ ...step(...args), long: true });

export function planCatalog(part: CatalogPart, seen: CatalogSeen, intent: Intent): Verdict {
  if (intent.goal === 'remove') return planRemoval(part, seen);
  if (intent.goal === 'stop') return { steps: [], state: 'ready', ...summaryOf(seen.index) };
  if (seen.headless !== undefined) {
    const detail = 'its list of scans is lost or damaged';
    return { steps: [step('~', 'recover', detail)], state: 'waiting', detail };
  }
  if (seen.former !== undefined) {
    return { steps: [step('~', 'rename', `was ${seen.former}`)], state: 'waiting', detail: 'not renamed yet' };
  }
  return planUpkeep(part, seen, intent);
}

function planRemoval({ owner }: CatalogPart, { index, headless }: CatalogSeen): Verdict {
  if (index === undefined && headless === undefined) return { steps: [], state: 'stopped', detail: '' };
  if (index?.scans.length === 0)
    return { steps: [step('-', 'forget', 'no longer declared')], state: 'stopped', detail: '' };
  return {
    ...summaryOf(index),
    steps: index ? [] : [step('~', 'recover', 'its list of scans is lost or damaged')],
    state: 'orphaned',
    detail: `no longer declared; the catalog is kept until \`alcove rm --purge ${shellWord(owner.name)}\``,
  };
}

function planUpkeep(part: CatalogPart, seen: CatalogSeen, intent: Intent): Verdict {
  const { owner } = part;
  const { index, damaged } = seen;
  const current = index?.scans[0];
  const named = intent.goal === 'update' && intent.named;
  const flow = planExport(owner.name, seen);
  const unsound = damaged && flow.do !== 'read' && !isForced(intent);
  // A first scan would be no descendant of the one in a broken export, which git can most likely restore.
  const held = flow.do === 'read' || unsound || (flow.do === 'wait' && !current && !named);
  const { scan, obstacle, dueIn }: ScanPlan = held ? {} : planScan(part, seen, intent);

  const steps: Step[] = [];
  if (index && !isDescribed(index, part)) steps.push(step('~', 'describe', 'its description or tags changed'));
  if (flow.do === 'note') steps.push(step('~', 'record', flow.reason));
  if (flow.do === 'read') steps.push(long(current ? '~' : '+', 'import', flow.reason));
  if (scan !== undefined) steps.push(long(current ? '~' : '+', 'scan', scan));
  if (flow.do === 'write') steps.push(long('~', 'export', flow.reason));
  else if (scan === 'new' && seen.file?.is === 'absent' && !seen.file.readOnly)
    steps.push(long('+', 'export', `to ${seen.file.path}`));
  if (!index && steps.length === 0) steps.push(step('+', 'describe', 'new'));

  const warnings = [...(current?.warnings ?? []), ...(flow.do === 'nothing' && flow.warning ? [flow.warning] : [])];
  const usable = current !== undefined && !damaged;
  const verdict = { steps, warnings, usable, dueIn, ...summaryOf(index) };
  const failed = (problem: Problem): Verdict => ({ ...verdict, state: 'failed', detail: sentenceOf(problem), problem });
  if (unsound) return failed(damageOf(index!));
  if (named && obstacle) return failed({ code: 'refused', message: obstacle.why, remedy: obstacle.remedy });
  if (flow.do === 'fail') return failed(flow.problem);
  const reason = flow.do === 'wait' ? flow.obstacle : obstacle;
  if (reason) return { ...verdict, state: reason.state, detail: sentence(reason) };
  return { ...verdict, state: usable ? 'ready' : 'waiting' };
}

const sentence = ({ why, remedy }: Obstacle): string => sentenceOf({ code: 'refused', message: why, remedy });

function isDescribed(index: StoredIndex, { owner, spec }: CatalogPart): boolean {
  const { name, description, tags } = index;
  return name === owner.name && description === spec.description && JSON.stringify(tags) === JSON.stringify(spec.tags);
}

function summaryOf(index: StoredIndex | undefined): Pick<Verdict, 'detail' | 'entries'> {
  const current = index?.scans[0];
  if (!current) return { detail: 'not scanned yet' };
  const at = index.checked && !index.checked.refused ? index.checked.at : current.at;
  const detail = `${counted(current.entries, 'entry', 'entries')}, ${formatSize(current.size ?? 0)}, scanned ${formatTime(at)}`;
  return { detail, entries: current.entries };
}

function damageOf({ name, scans }: StoredIndex): Problem {
  const back = scans.length > 1 ? `\`alcove undo ${shellWord(name)}\` goes back to the one before, and ` : '';
  const remedy = `${back}\`alcove update ${shellWord(name)} --force\` scans its disk afresh.`;
  return { code: 'damaged', message: 'the file of its latest scan is lost or damaged', remedy };
}
