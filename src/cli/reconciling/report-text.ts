import type { Change, Report } from '../../app/reconcile/report.ts';
import { counted, formatCount } from '../../base/quantities.ts';
import { printable, shellWord } from '../../base/quoting.ts';
import { labelOf, type ResourceRef } from '../../base/resource-ref.ts';
import { columns } from '../columns.ts';
import type { Style } from '../terminal.ts';

type Sign = Change['sign'] | '!';

const COLOURS: Record<Sign, Style> = { '+': 'green', '~': 'yellow', '-': 'red', '!': 'dim' };

/** If more resources than this wait for the same reason, they share one line. */
const MAX_SEPARATE_LINES = 3;

/** How many of a resource's warnings are listed, unless the user asks about that resource. */
export const WARNINGS_SHOWN = 10;

export function restOfWarnings(resource: ResourceRef): string {
  return `… \`alcove status ${printable(shellWord(labelOf(resource)))}\` has the rest`;
}

/** A line for each change and each wait, and then the totals. */
export function reportLines(report: Report, paint = (_style: Style, text: string): string => text): string[] {
  const row = (sign: Sign, label: string, action: string, reason: string): string[] => [
    paint(COLOURS[sign], `${sign} ${printable(label)}`),
    action,
    printable(reason),
  ];
  const rows = [
    ...report.changes.map((change) => row(change.sign, labelOf(change), change.action, change.reason)),
    ...shareLines(report.waiting, (wait) => wait.reason).map(({ label, item }) => row('!', label, 'wait', item.reason)),
  ];
  const totals = totalsOfChanges(report);
  if (report.waiting.length > 0) totals.push(`${report.waiting.length} waiting`);
  if (report.errors.length > 0) totals.push(counted(report.errors.length, 'error'));
  return [...columns(rows), totals.join(', ')];
}

/** After a rescan, users read "changes" as changes to their files. So the rescans and their findings are counted apart. */
function totalsOfChanges({ changes, errors }: Report): string[] {
  if (changes.length === 0) return [errors.length > 0 ? 'no changes' : 'Nothing to do'];
  const rescans = changes.flatMap((change) => change.rescan ?? []);
  if (rescans.length === 0) return [counted(changes.length, 'change')];

  const totals = [`${formatCount(rescans.length)} rescanned`];
  const found = rescans.reduce((sum, rescan) => sum + (rescan.changes ?? 0), 0);
  const isFullCount = rescans.every((rescan) => rescan.changes !== undefined);
  if (found > 0) totals.push(`${isFullCount ? '' : 'at least '}${counted(found, 'change')} found`);
  else if (isFullCount) totals.push('no changes found');
  if (changes.length > rescans.length) totals.push(counted(changes.length - rescans.length, 'other step'));
  return totals;
}

/** Gives each item a label. Where many items have the same reason, only the first is returned, labelled "… and 4 more". */
export function shareLines<T extends ResourceRef>(
  items: T[],
  reasonOf: (item: T) => string | undefined,
): { label: string; item: T }[] {
  const keyOf = (item: T): string | undefined => withoutOwnName(reasonOf(item), item);
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key === undefined) continue;
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return items.flatMap((item) => {
    const key = keyOf(item);
    const group = key === undefined ? undefined : groups.get(key);
    if (!group || group.length <= MAX_SEPARATE_LINES) return { label: labelOf(item), item };
    return item === group[0] ? { label: `${labelOf(item)} and ${group.length - 1} more`, item } : [];
  });
}

/** Two reasons count as the same if they differ only in that each names its own resource in an `alcove update` command. */
function withoutOwnName(reason: string | undefined, { name }: ResourceRef): string | undefined {
  return reason?.replaceAll(`\`alcove update ${shellWord(name)}`, '`alcove update');
}
