// Sorts the conditions of a selection by what each needs, so that the cheap ones run first.
import { AlcoveError } from '../../base/error.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { fieldsStamp } from '../../store/fields/store.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { FoundEntry } from '../query.ts';
import { anyFits } from '../where/choices.ts';
import type { ColumnCondition } from '../where/columns.ts';
import type { FacetFields } from '../where/facets.ts';
import { isBuiltIn, isDetail, isMediaField, valuesOf } from '../where/field-kinds.ts';
import type { Condition } from '../where/parse.ts';
import type { Selection } from './selection.ts';

export type Test = (entry: FoundEntry) => boolean;

export interface SelectionPlan {
  /** The conditions that are tested on the stored columns. */
  columns: ColumnCondition[];
  /** Whether one of those holds only for a file that has fields. The store alone then knows every match. */
  onlyStoredFiles: boolean;
  /** Tests of an entry's name and fields. */
  early: Test[];
  /** Tests of an entry's size, time and hash. */
  late: Test[];
  /** Whether the late tests or the sort need those. */
  needsDetails: boolean;
  /** Whether the entries must be given their fields. */
  needsFields: boolean;
}

export function planSelection(selection: Selection, facets: FacetFields): SelectionPlan {
  const columns: ColumnCondition[] = [];
  const early: Test[] = [];
  const late = [...(selection.tests ?? [])];
  let needsFields = selection.withFields === true || selection.sort.some(({ field }) => isMediaField(field));
  for (const condition of selection.conditions) {
    const { field } = condition;
    const facetFits = isBuiltIn(field) && !isMediaField(field) ? undefined : facets.testFor(condition);
    if (isMediaField(field) && !facetFits) {
      columns.push({ ...condition, field });
    } else {
      (isDetail(field) ? late : early).push(testOf(condition, facetFits));
      needsFields ||= isMediaField(field);
    }
  }
  // A condition that rules out most files spares the reading of the others' columns.
  columns.sort((a, b) => Number(a.negated) - Number(b.negated));
  const onlyStoredFiles = columns.some(({ negated }) => !negated);
  const needsDetails = late.length > 0 || selection.sort.some(({ field }) => isDetail(field));
  return { columns, onlyStoredFiles, early, late, needsDetails, needsFields };
}

/** A file's own tag wins over a facet of the same name: a song is not the game that it is named after. */
export function testOf({ field, choices, negated }: Condition, facetFits?: (path: string) => boolean): Test {
  return (entry) => {
    const values = isBuiltIn(field) ? valuesOf(entry, field) : [];
    const holds =
      values.length > 0
        ? values.some((value) => anyFits(choices, value))
        : entry.type !== 'dir' && facetFits?.(entry.path) === true;
    return holds !== negated;
  };
}

/** Some indexes lack what a condition or the sort asks for. */
export interface Shortfall {
  error: AlcoveError;
  /** No index has it, and no facet stands in. */
  isTotal: boolean;
  lacking: StoredIndex[];
}

export function shortfallsOf(selection: Selection, indexes: StoredIndex[], facets: FacetFields): Shortfall[] {
  const asked = [...selection.conditions, ...selection.sort].map(({ field }) => field);
  const shortfalls: Shortfall[] = [];
  const note = (field: string, lacking: StoredIndex[], what: string, remedy: string): void => {
    if (lacking.length === 0) return;
    const message = `${field} can't be asked of ${namesOf(lacking)}, where no ${what} have been read`;
    const error = new AlcoveError('usage', message, { remedy });
    shortfalls.push({ error, isTotal: lacking.length === indexes.length, lacking });
  };
  const tags = asked.filter(isMediaField);
  const untagged = tags.length > 0 ? indexes.filter(({ folder }) => fieldsStamp(folder) === undefined) : [];
  const tag = untagged.length > 0 ? tags.find((field) => !facets.names().includes(field)) : undefined;
  if (tag) note(tag, untagged, 'tags', 'Set `media: true` in the manifest, and run `alcove apply`.');
  if (asked.includes('hash')) {
    const unhashed = indexes.filter(({ scans }) => !scans[0]?.hash);
    note(
      'hash',
      unhashed,
      'hashes',
      'Only a catalog has them: set `hash: sha256` in its manifest, and run `alcove apply`.',
    );
  }
  return shortfalls;
}

function namesOf(indexes: StoredIndex[]): string {
  const named = indexes.slice(0, 3).map(labelOf).join(', ');
  return indexes.length > 3 ? `${named} and ${indexes.length - 3} more` : named;
}
