import { checkPattern, compilePattern, type Pattern } from '../../../search/pattern.ts';
import type { Query } from '../../../search/query.ts';

/** The search that a folder's name stands for. There are no flags to give, so each word's syntax is told from the word. */
export function queryOf(name: string, ignoreAccents = false): Required<Pick<Query, 'patterns' | 'type' | 'in'>> {
  const query = { patterns: [] as Pattern[], type: [] as string[], in: [] as string[] };
  for (const [, key, quoted, bare = ''] of name.matchAll(/(?:(type|in):)?(?:"([^"]+)"|(\S+))/g)) {
    const word = quoted ?? bare;
    const syntax = word.startsWith('*') ? 'glob' : 'regex';
    if (key === 'type' || key === 'in') {
      query[key].push(...word.split(','));
      continue;
    }
    const isInvalid = checkPattern(word, { syntax, ignoreAccents }) !== undefined;
    query.patterns.push(compilePattern(word, { syntax: isInvalid ? 'fixed' : syntax, ignoreAccents }));
  }
  return query;
}
