// The entries behind the results of the page's search.
import { nameOf } from '../../base/entry-path.ts';
import { escapeRegex } from '../../search/glob.ts';
import { Searcher } from '../../search/search.ts';
import type { OperationContext } from '../operation.ts';
import { prepareSearch } from '../search/find.ts';
import type { Hit } from './same-files.ts';

/** A name such as `cover.jpg` may occur a million times. Past this many, further copies are not looked for. */
const MOST_NAMESAKES = 20_000;

export interface BoxSearch {
  text: string;
  in?: string[];
  type?: string[];
  sort?: string;
  limit: number;
}

/** At least `limit` hits if there are that many, with those whose own name has all the words first. */
export async function bestHits(
  { text, limit, ...filters }: BoxSearch,
  context: OperationContext,
): Promise<{ hits: Hit[]; more: boolean }> {
  const words = text.split(/\s+/).filter(Boolean);
  const input = { args: words, ...filters, limit, fixedStrings: true, ignoreCase: true, ignoreAccents: true };
  const hits: Hit[] = [];
  const passes = words.length === 0 || filters.sort !== undefined ? [false] : [true, false];
  for (const basename of passes) {
    // The second pass finds the hits of the first again, and `SameFiles` knows them.
    const before = hits.length;
    for await (const { index, entries } of prepareSearch({ ...input, basename }, context).matches('recorded')) {
      for (const entry of entries) if (entry.path !== '') hits.push({ index, entry });
    }
    if (hits.length - before >= limit - 1) return { hits, more: true };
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
