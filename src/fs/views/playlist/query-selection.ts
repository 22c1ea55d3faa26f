import { type Problem, problemOf, sentenceOf } from '../../../base/error.ts';
import type { Selection } from '../../../search/select/selection.ts';
import { parseSort } from '../../../search/select/sort-keys.ts';
import type { FacetFields } from '../../../search/where/facets.ts';
import { parseConditions } from '../../../search/where/parse.ts';
import type { PlaylistQuery } from './spec.ts';
import type { Tally } from './tally.ts';

/** What a playlist's query asks of the indexes. Its limits are left to the caller, which alone knows what counts. */
export function selectionOf(query: PlaylistQuery, placesByTags: boolean, facets: FacetFields, tally: Tally): Selection {
  const onProblem = (problem: Problem): void => tally.note(sentenceOf(problem));
  const conditions = (query.where ?? []).flatMap((text) => {
    try {
      return parseConditions(text, { source: 'query.where', facets: () => facets.names() });
    } catch (error) {
      // A facet may be imported later. Until then, no file has it.
      onProblem(problemOf(error));
      return parseConditions(text, { source: 'query.where', anyField: true });
    }
  });
  return {
    ...query,
    conditions,
    sort: parseSort(query.sort?.join(',') ?? '', 'query.sort'),
    limit: undefined,
    ignoreCase: query.ignoreCase || undefined,
    detail: query.maxSize === undefined ? 'paths' : 'recorded',
    // A file takes room in each of its folders, so with `maxSize` they must be known at once.
    withFields: placesByTags && query.maxSize !== undefined,
    lenient: true,
    onProblem,
  };
}
