import { canonicalJson } from '../../base/digest.ts';
import { isRecord } from '../../base/is-record.ts';

const LONGEST_VALUE = 40;

/** How two settings differ, in words: `baud: 9600 -> 115200`, `dirs changed`. Empty if they are the same. */
export function specDifferences(before: unknown, after: unknown, name = ''): string[] {
  // Usually the keys are in the same order too, and the first comparison is several times faster.
  if (JSON.stringify(before) === JSON.stringify(after) || canonicalJson(before) === canonicalJson(after)) return [];
  if (isRecord(before) && isRecord(after)) {
    const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
    return [...keys].flatMap((key) => specDifferences(before[key], after[key], name ? `${name}.${key}` : key));
  }
  const from = shortText(before);
  const to = shortText(after);
  return [from && to ? `${name}: ${from} -> ${to}` : `${name} changed`];
}

/** Undefined for a value that is too long or too complex to show. */
function shortText(value: unknown): string | undefined {
  if (value === undefined || value === '') return 'none';
  if (typeof value === 'object') return undefined;
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return text.length <= LONGEST_VALUE ? text : undefined;
}
