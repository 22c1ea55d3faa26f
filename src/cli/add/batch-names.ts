import type { Paths } from '../../base/paths.ts';
import { listIndexes } from '../../store/indexes.ts';

/**
 * The name after the highest that is in use, by orphans too; `{nnn}` pads with zeros. Declared names that follow the
 * last scanned one come first, so that a disc that failed, or a batch that was killed, leaves no gap.
 */
export function nextName(pattern: string, declared: Set<string>, paths: Paths): string {
  const { 0: slot, index } = /\{n+\}/.exec(pattern)!;
  const [before, after] = [pattern.slice(0, index), pattern.slice(index + slot.length)];
  const numberIn = (name: string): number => {
    const middle =
      name.startsWith(before) && name.endsWith(after) ? name.slice(before.length, name.length - after.length) : '';
    return /^\d{1,9}$/.test(middle) ? Number(middle) : 0;
  };
  const scanned = listIndexes(paths, () => {}).filter(({ kind, scans }) => kind === 'Catalog' && scans.length > 0);
  const highest = Math.max(0, ...scanned.map(({ name }) => numberIn(name)));
  const next = [...declared].find((name) => numberIn(name) === highest + 1);
  const number = Math.max(highest, ...[...declared].map(numberIn)) + 1;
  return next ?? before + String(number).padStart(slot.length - 2, '0') + after;
}
