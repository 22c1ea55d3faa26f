// The way to fields that is always open: the scan gives the matches, and each is looked up in the store by its path.
import type { RowGroup } from '../../store/fields/fields-file.ts';
import { isSameVersion } from '../../store/fields/fields.ts';
import type { FieldStore } from '../../store/fields/store.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { FoundEntry } from '../query.ts';
import { rowsMeeting } from '../where/columns.ts';
import { type SelectionPlan, testOf } from './plan.ts';

/**
 * Gives a function that keeps the entries for which the column conditions hold, with their fields if the plan needs them.
 * A catalog's entries must have their details, since the store may know several versions of a path.
 */
export function fieldsJoiner(
  index: StoredIndex,
  store: FieldStore | undefined,
  { columns, needsFields }: SelectionPlan,
): (entries: FoundEntry[]) => FoundEntry[] {
  const tests = columns.map((condition) => testOf(condition));
  const passing = new WeakMap<RowGroup, Set<number>>();
  const rowPasses = (group: RowGroup, row: number): boolean => {
    if (columns.length === 0) return true;
    const rows = passing.get(group) ?? new Set(rowsMeeting(group, columns));
    passing.set(group, rows);
    return rows.has(row);
  };
  const ifPassing = (entry: FoundEntry): FoundEntry | undefined =>
    tests.every((holds) => holds(entry)) ? entry : undefined;

  function joined(entry: FoundEntry): FoundEntry | undefined {
    if (!store || entry.type !== 'file') return ifPassing(entry);
    const stamp = index.kind === 'Catalog' ? entry : undefined;
    const changed = store.changes.put.get(entry.path);
    if (changed && (!stamp || isSameVersion(changed, stamp))) return ifPassing({ ...entry, fields: changed.fields });
    const place = !stamp && store.changes.hides(entry.path) ? undefined : store.locate(entry.path, stamp);
    if (!place) return ifPassing(entry);
    if (!rowPasses(place.group, place.row)) return undefined;
    return needsFields ? { ...entry, fields: place.group.fields(place.row) } : entry;
  }

  return (entries) => entries.map(joined).filter((entry) => entry !== undefined);
}
