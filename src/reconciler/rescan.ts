import { formatCount } from '../base/quantities.ts';

/** What `alcove update` found, compared with the scan before. */
export interface Rescan {
  /** For people: "120 added, 7 removed". */
  summary: string;
  /** How many entries differ, where that is known. */
  changes?: number;
  /** The step only followed a scan, as reading media does, or made copies. It is not counted among the rescans. */
  isNoRescan?: true;
}

/** `changed` is left out for an index that stores only names. */
export function countedRescan(counts: { added: number; changed?: number; moved?: number; removed: number }): Rescan {
  const { added, changed = 0, moved = 0, removed } = counts;
  const phrases = Object.entries({ added, changed, moved, removed })
    .filter(([, count]) => count > 0)
    .map(([word, count]) => `${formatCount(count)} ${word}`);
  const nothing = counts.changed === undefined ? 'nothing added or removed' : 'nothing added, changed or removed';
  return { summary: phrases.join(', ') || nothing, changes: added + changed + moved + removed };
}

/** For data that was read afresh, and not compared with the old. `total` is such as "12 entries". */
export function uncountedRescan(total: string, totalBefore: number): Rescan {
  return { summary: `${total} now, ${formatCount(totalBefore)} before` };
}
