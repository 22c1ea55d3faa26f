import type { Report, Wait } from '../../app/reconcile/report.ts';
import { counted } from '../../base/quantities.ts';
import { printable } from '../../base/quoting.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { columns } from '../columns.ts';
import type { Style } from '../terminal.ts';

const COLOURS: Record<string, Style> = { '+': 'green', '~': 'yellow', '-': 'red', '!': 'dim' };

/** More than this many that wait for one reason share a line. */
const MOST_APART = 3;

/** A line for each change and each wait, then the count. */
export function reportLines(report: Report, paint = (_style: Style, text: string): string => text): string[] {
  const row = (sign: string, label: string, action: string, reason: string): string[] => [
    paint(COLOURS[sign]!, `${sign} ${printable(label)}`),
    action,
    printable(reason),
  ];
  const rows = [
    ...report.changes.map((change) => row(change.sign, labelOf(change), change.action, change.reason)),
    ...shareLines(report.waiting, (wait) => wait.reason).map(({ label, item }) => row('!', label, 'wait', item.reason)),
  ];
  const { changes, waiting, errors } = report;
  const counts = [
    changes.length > 0 ? counted(changes.length, 'change') : errors.length > 0 ? 'no changes' : 'Nothing to do',
    waiting.length > 0 && `${waiting.length} waiting`,
    errors.length > 0 && counted(errors.length, 'error'),
  ];
  return [...columns(rows), counts.filter(Boolean).join(', ')];
}

/** Gives each item its label, or one label to many that have the same key. Items with no key stay apart. */
export function shareLines<T extends Pick<Wait, 'kind' | 'name'>>(
  items: T[],
  keyOf: (item: T) => string | undefined,
): { label: string; item: T }[] {
  const groups = new Map<string | undefined, T[]>();
  for (const item of items) (groups.get(keyOf(item)) ?? groups.set(keyOf(item), []).get(keyOf(item))!).push(item);
  return items.flatMap((item) => {
    const group = groups.get(keyOf(item))!;
    if (keyOf(item) === undefined || group.length <= MOST_APART) return { label: labelOf(item), item };
    return item === group[0] ? { label: `${labelOf(item)} and ${group.length - 1} more`, item } : [];
  });
}
