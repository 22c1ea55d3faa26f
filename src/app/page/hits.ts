// The entries behind the results of the page's search.
import { nameOf } from '../../base/entry-path.ts';
import type { Paths } from '../../base/paths.ts';
import { escapeRegex } from '../../search/glob.ts';
import { Searcher } from '../../search/search.ts';
import { findInputOf, knownFields, splitWords, type Word } from '../../search/words.ts';
import type { OperationContext } from '../operation.ts';
import { prepareSearch } from '../search/find.ts';
import type { Hit } from './same-files.ts';

/** A name such as `cover.jpg` may occur a million times. Past this many, further copies are not looked for. */
const MOST_NAMESAKES = 20_000;

/** A search box's text as the input of `find`. Its words are plain: nobody means a regex by `live (1999)`. */
export function inputOfBox(text: string, paths: Paths): ReturnType<typeof findInputOf> {
  const words = splitWords(text, knownFields(paths));
  const plain = (word: Word): Word => (word.syntax === 'regex' ? { ...word, syntax: 'fixed' } : word);
  return findInputOf({ ...words, patterns: words.patterns.map(plain), exclude: words.exclude.map(plain) });
}

/** At least `limit` hits if there are that many, with those whose own name has all the words first. */
export async function bestHits(
  text: string,
  limit: number,
  context: OperationContext,
): Promise<{ hits: Hit[]; more: boolean }> {
  const input = { ...inputOfBox(text, context.paths), limit: limit + 1, ignoreCase: true, ignoreAccents: true };
  // With `basename`, a word that is left out would no longer count in the names of folders.
  const canRank = input.args.length > 0 && input.exclude.length === 0 && input.sort === undefined;
  const passes = canRank ? [true, false] : [false];
  const hits: Hit[] = [];
  for (const basename of passes) {
    // The second pass finds the hits of the first again, and `SameFiles` knows them.
    let count = 0;
    for await (const { index, entries } of prepareSearch({ ...input, basename }, context).records()) {
      count += entries.length;
      for (const entry of entries) if (entry.path !== '') hits.push({ index, entry });
    }
    if (count > limit) return { hits, more: true };
  }
  return { hits, more: false };
}

/** The files in any catalog that have the name of a hit. Its copies are among them, in whatever folder they lie. */
export async function namesakesOf(hits: Hit[], context: OperationContext): Promise<Hit[]> {
  const files = hits.filter(({ entry }) => entry.type === 'file');
  if (files.length === 0) return [];
  const searcher = context.resident?.searcher ?? new Searcher(context.paths);
  try {
    // The search for the hits has reported the indexes that can't be read.
    const onProblem = (): void => undefined;
    const catalogs = searcher.indexes({ onProblem }).filter(({ kind }) => kind === 'Catalog');
    const isAlone = catalogs.length === 1 && files.every(({ index }) => index.kind === 'Catalog');
    if (catalogs.length === 0 || isAlone) return [];

    const names = new Set(files.map(({ entry }) => escapeRegex(nameOf(entry.path).normalize())));
    const regex = new RegExp(`^(?:${[...names].join('|')})$`, 'su');
    const query = {
      patterns: [{ regex, basename: true, form: 'NFC', quick: true } as const],
      details: true,
      limit: MOST_NAMESAKES,
      onProblem,
      throwIfAborted: () => context.signal.throwIfAborted(),
    };
    const namesakes: Hit[] = [];
    for await (const { index, entries } of searcher.search(query, catalogs)) {
      for (const entry of entries) if (entry.type === 'file') namesakes.push({ index, entry });
    }
    return namesakes;
  } finally {
    if (!context.resident) await searcher.close();
  }
}
