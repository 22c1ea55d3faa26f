// The part of `find` that names alone can't answer. It is loaded only when it is needed, so a plain search starts sooner.
import { catalogLocator } from '../../indexers/disks/locate.ts';
import { type EntryTest, sizeCondition, timeCondition } from '../../search/conditions.ts';
import type { Matches, Query } from '../../search/query.ts';
import type { Searcher } from '../../search/search.ts';
import { select } from '../../search/select/select.ts';
import type { Detail, Selection } from '../../search/select/selection.ts';
import { parseSort } from '../../search/select/sort-keys.ts';
import { FacetFields } from '../../search/where/facets.ts';
import { parseConditions } from '../../search/where/parse.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { OperationContext } from '../operation.ts';
import type { FindInput } from './find.ts';

export interface PreparedSearch {
  input: FindInput;
  query: Query;
  searcher: Searcher;
  indexes: StoredIndex[];
}

export function selected(
  { input, query, searcher, indexes }: PreparedSearch,
  detail: Detail,
  context: OperationContext,
  warn: (text: string) => void,
): AsyncIterable<Matches> {
  const { paths } = context;
  const facets = new FacetFields(paths);
  const selection: Selection = {
    ...query,
    in: input.in,
    conditions: parseConditions(input.where ?? '', { source: '--where', facets: () => facets.names() }),
    tests: testsOf(input),
    sort: parseSort(input.sort ?? '', '--sort'),
    detail,
    withFields: detail !== 'paths',
  };
  return select(selection, indexes, {
    paths,
    searcher,
    facets,
    lookAt: async (files) => (await import('./look-at.ts')).lookAt(files, context),
    existingBelow: input.existing ? catalogLocator() : undefined,
    warn,
  });
}

function testsOf({ size = [], newer, older }: FindInput): EntryTest[] {
  const tests = size.map(sizeCondition);
  if (newer !== undefined) tests.push(timeCondition('--newer', newer, Date.now()));
  if (older !== undefined) tests.push(timeCondition('--older', older, Date.now()));
  return tests;
}
