import { formatCount } from '../../base/quantities.ts';

/** `2 added, 1 removed`, leaving out counts of 0. With the prefix `by `: `2 by hash`. */
export function tallyText(counts: Record<string, number>, prefix = ''): string {
  const some = Object.entries(counts).filter(([, count]) => count > 0);
  return some.map(([name, count]) => `${formatCount(count)} ${prefix}${name}`).join(', ');
}

/** `; compared 120 by hash, 3 by name and size`, or nothing if all counts are 0. */
export function basisText(verb: string, counts: Record<string, number>): string {
  const text = tallyText(counts, 'by ');
  return text && `; ${verb} ${text}`;
}
