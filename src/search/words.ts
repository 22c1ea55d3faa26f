// A search that is typed as one line, with no flags: a search folder's name, or the text of a search box.
import type { Paths } from '../base/paths.ts';
import { escapeRegex, globToRegex } from './glob.ts';
import { checkPattern, type PatternOptions } from './pattern.ts';
import { FacetFields } from './where/facets.ts';
import { isBuiltIn } from './where/field-kinds.ts';
import { conditionEnd } from './where/parse.ts';

export interface Word {
  text: string;
  syntax: NonNullable<PatternOptions['syntax']>;
}

export interface Words {
  patterns: Word[];
  exclude: Word[];
  type: string[];
  in: string[];
  sort: string[];
  /** The line with spaces in place of all that is no condition, so that a mistake keeps its column. */
  where: string;
}

const PLAIN_WORD = /(?:(type|in):)?(?:"([^"]+)"|(\S+))/y;
/** In a search folder without `conditions`, `sort:x` has always been a pattern, and must stay one. */
const RICH_WORD = /(?:(type|in|exclude|sort):)?(?:"([^"]+)"|(\S+))/y;

/**
 * Sorts the words of a line by what they mean. With `isField`, a word that starts with a field and a colon is a
 * condition, any other that starts with a dash is left out, and `exclude:` and `sort:` are known.
 */
export function splitWords(line: string, isField?: (key: string) => boolean): Words {
  const words: Words = { patterns: [], exclude: [], type: [], in: [], sort: [], where: '' };
  const word = isField ? RICH_WORD : PLAIN_WORD;
  for (let at = 0; at < line.length;) {
    const isExcluded = isField !== undefined && /^-[^\s-]/.test(line.slice(at, at + 2));
    word.lastIndex = at;
    const isKeyed = word.exec(line)?.[1] !== undefined;
    const end = isField && !isKeyed ? conditionEnd(line, at, isField) : undefined;
    if (end !== undefined) {
      words.where = words.where.padEnd(at) + line.slice(at, end);
      at = end;
      continue;
    }
    word.lastIndex = isExcluded ? at + 1 : at;
    const match = word.exec(line);
    at = match ? word.lastIndex : at + 1;
    if (!match) continue;
    const [whole, key, quoted, bare = ''] = match;
    const text = quoted ?? bare;
    if (isExcluded) words.exclude.push(wordOf(key ? whole : text));
    else if (key === 'type' || key === 'in' || key === 'sort') words[key].push(...text.split(','));
    else words[key === 'exclude' ? 'exclude' : 'patterns'].push(wordOf(text));
  }
  return words;
}

/** A test for `splitWords` that knows the built-in fields, and the facets in the store. */
export function knownFields(paths: Paths): (key: string) => boolean {
  return fieldTest(new FacetFields(paths));
}

export function fieldTest(facets: FacetFields): (key: string) => boolean {
  return (key) => isBuiltIn(key) || facets.names().includes(key);
}

/** The words as the input of the operation `find`, whose patterns all have one syntax. */
export function findInputOf(words: Words): {
  args: string[];
  exclude: string[];
  type: string[];
  in: string[];
  sort?: string;
  where?: string;
} {
  return {
    args: words.patterns.map(regexOf),
    exclude: words.exclude.map(regexOf),
    type: words.type,
    in: words.in,
    sort: words.sort.join(',') || undefined,
    where: words.where || undefined,
  };
}

/** There are no flags to give, so a word's syntax is told from the word. */
function wordOf(text: string): Word {
  const syntax = text.startsWith('*') ? 'glob' : 'regex';
  return { text, syntax: checkPattern(text, { syntax }) ? 'fixed' : syntax };
}

function regexOf({ text, syntax }: Word): string {
  if (syntax === 'glob') return globToRegex(text);
  return syntax === 'fixed' ? escapeRegex(text) : text;
}
