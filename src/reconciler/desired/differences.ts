import { canonicalJson } from '../../base/digest.ts';
import { isRecord } from '../../base/is-record.ts';

const LONGEST_VALUE = 40;

/** How two settings differ, in words: `baud: 9600 -> 115200`, `dirs changed`. Empty if they are the same. */
export function specDifferences(before: unknown, after: unknown, name = ''): string[] {
  // Mostly even the keys' order is the same, which is told several times sooner.
  if (JSON.stringify(before) === JSON.stringify(after) || canonicalJson(before) === canonicalJson(after)) return [];
  if (isRecord(before) && isRecord(after)) {
    const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
    return [...keys].flatMap((key) => specDifferences(before[key], after[key], name ? `${name}.${key}` : key));
  }
  const [from, to] = [before, after].map(brief);
  return [from && to ? `${name}: ${from} -> ${to}` : `${name} changed`];
}

function brief(value: unknown): string | undefined {
  if (value === undefined || value === '') return 'none';
  const text = typeof value === 'string' ? value : typeof value === 'object' ? undefined : JSON.stringify(value);
  return text !== undefined && text.length <= LONGEST_VALUE ? text : undefined;
}
