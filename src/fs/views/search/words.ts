import { compileExclusion, compilePattern } from '../../../search/pattern.ts';
import type { Selection } from '../../../search/select/selection.ts';
import { parseSort } from '../../../search/select/sort-keys.ts';
import type { FacetFields } from '../../../search/where/facets.ts';
import { parseConditions } from '../../../search/where/parse.ts';
import { fieldTest, splitWords } from '../../../search/words.ts';

type Said = Required<Pick<Selection, 'patterns' | 'exclude' | 'type' | 'in' | 'conditions' | 'sort'>>;

/** The search that a folder's name stands for. */
export function selectionOf(
  name: string,
  { ignoreAccents, conditions }: { ignoreAccents?: boolean; conditions?: boolean },
  facets: FacetFields,
): Said {
  const words = splitWords(name, conditions ? fieldTest(facets) : undefined);
  return {
    patterns: words.patterns.map(({ text, syntax }) => compilePattern(text, { syntax, ignoreAccents })),
    exclude: words.exclude.map(({ text, syntax }) => compileExclusion(text, { syntax, ignoreAccents })),
    type: words.type,
    in: words.in,
    conditions: parseConditions(words.where, { source: 'search', facets: () => facets.names() }),
    sort: parseSort(words.sort.join(','), 'sort'),
  };
}
