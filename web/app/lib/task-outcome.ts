// A task and its result, in a few words.
import type { PublishedReport } from '../../../src/app/reconcile/report.ts';
import type { BackupResult, Transfer } from '../../../src/library/types/copies.ts';
import type { ResultOf } from './api.ts';
import { counted, formatCount, sentence, sizeText, withoutKind } from './format.ts';
import type { TaskStatus } from './tasks.ts';

export interface Outcome {
  tone: 'good' | 'bad' | 'quiet';
  lines: string[];
}

const TITLES: Record<string, string> = {
  update: 'Rescan',
  verify: 'Verify',
  backup: 'Back up',
  repair: 'Repair',
  apply: 'Apply',
};

export function titleOf({ operation, args }: TaskStatus): string {
  const names = Array.isArray(args) ? args.map((arg) => withoutKind(String(arg))) : [];
  return `${TITLES[operation] ?? operation} ${names.join(', ')}`.trim();
}

export function outcomeOf({ operation }: TaskStatus, result: unknown): Outcome {
  switch (operation) {
    case 'update':
    case 'apply':
      return ofReport(result as PublishedReport, operation === 'update');
    case 'verify':
      return ofVerification(result as ResultOf<'verify'>);
    case 'backup':
      return ofBackup(result as BackupResult);
    case 'repair':
      return ofRepair(result as ResultOf<'repair'>);
    default:
      return { tone: 'good', lines: ['Done.'] };
  }
}

function ofReport({ changes, waiting, errors }: PublishedReport, withWaits: boolean): Outcome {
  const lines = [
    ...errors.map(({ name, file, message }) => `${name ?? file ?? 'Error'}: ${sentence(message)}`),
    ...changes.map(({ name, action, reason }) => `${name}: ${action} (${reason})`),
    ...(withWaits ? waiting.map(({ name, reason }) => `${name}: ${reason}`) : []),
  ];
  return { tone: errors.length > 0 ? 'bad' : 'good', lines: lines.length > 0 ? lines : ['There was nothing to do.'] };
}

function ofVerification({ summary, files }: ResultOf<'verify'>): Outcome {
  const faults = (['rotted', 'unreadable', 'missing', 'edited'] as const).filter((state) => summary[state] > 0);
  const counts = [
    `${counted(summary.ok, 'file')} sound`,
    ...faults.map((state) => `${formatCount(summary[state])} ${state}`),
  ];
  const skipped = (summary.skipped ?? []).map(({ index, cause }) => `${index} was not checked: ${cause}`);
  const lines = [`${counts.join(', ')}.`, ...skipped, ...files.map(({ state, path }) => `${state}: ${path}`)];
  return { tone: summary.rotted + summary.unreadable + summary.missing > 0 ? 'bad' : 'good', lines };
}

function ofBackup({ disks, policies }: BackupResult): Outcome {
  const lines = [
    ...disks.map((disk) => `${disk.name}: ${transferText(disk)}`),
    ...policies.map(({ name, detail }) => `${name}: ${detail}`),
    ...disks.flatMap(failureLines),
  ];
  if (disks.some(({ failed, stopped }) => failed.files > 0 || stopped)) return { tone: 'bad', lines };
  return { tone: policies.every(({ met }) => met) ? 'good' : 'quiet', lines };
}

function ofRepair(repair: ResultOf<'repair'>): Outcome {
  if (repair.kind !== 'Catalog') return { tone: 'good', lines: ['Done.'] };
  const next = repair.next.map(({ name }) => `Connect ${name}, which has more sound copies, and repair again.`);
  return { tone: repair.complete ? 'good' : 'bad', lines: [transferText(repair), ...next, ...failureLines(repair)] };
}

function transferText({ copied, stopped }: Transfer): string {
  return `${counted(copied.files, 'file')} copied (${sizeText(copied.size)})${stopped ? `; stopped: ${stopped}` : '.'}`;
}

function failureLines({ failures }: Transfer): string[] {
  return failures.map(({ path, cause }) => `${path}: ${cause ?? 'left out'}`);
}
