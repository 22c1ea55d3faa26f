import { type Problem, sentenceOf } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import { isOpenSelector, labelOf, nameIn, selects } from '../../../base/resource-ref.ts';
import { MAX_LINES } from '../../../formats/playlists/entry.ts';
import { MatchThreads } from '../../../search/match-threads.ts';
import { Searcher } from '../../../search/search.ts';
import { facetsStamp } from '../../../store/facets/read.ts';
import { selectByFacet, unknownFacetWarnings } from '../../../store/facets/select.ts';
import { listIndexes } from '../../../store/indexes.ts';
import { rootsOf } from '../../originals/index-roots.ts';
import type { Gathering } from './gather.ts';
import { itemAt } from './item.ts';
import type { PlaylistQuery } from './spec.ts';

/** Adds the files that a query finds. The function that it returns gives a reason once the query may find other files. */
export async function addQuery(
  query: PlaylistQuery,
  { spec, paths, finder, tally, items }: Gathering,
): Promise<() => string | undefined> {
  const { collection, limit = MAX_LINES } = query;
  const check = watcher(query, paths);
  const isChosen = collection === undefined ? undefined : selectByFacet(paths, { ...query, collection });
  if (collection !== undefined) {
    for (const warning of unknownFacetWarnings(paths, { ...query, collection })) tally.note(warning);
  }
  const onProblem = (problem: Problem): void => tally.note(sentenceOf(problem));
  const search = { ...query, limit: undefined, ignoreCase: query.ignoreCase || undefined, lenient: true, onProblem };
  const searcher = new Searcher(paths, { threads: new MatchThreads() });
  try {
    const indexes = searcher.indexes(search);
    const roots = rootsOf(indexes);
    // Indexes may overlap.
    const taken = indexes.length > 1 ? new Set<string>() : undefined;
    for await (const { index, entries } of searcher.search(search, indexes)) {
      const label = labelOf(index);
      const root = roots.get(label);
      for (const { path, type, member } of entries) {
        if (items.length + tally.missed >= limit) return check;
        if ((type !== 'file' && type !== 'link') || member || isChosen?.(path) === false) continue;
        if (root === undefined) {
          tally.miss(path, { miss: 'absent', why: 'its disk is not connected' }, label);
          continue;
        }
        if (taken?.has(root + path)) continue;
        taken?.add(root + path);
        await finder.disk.pause();
        const spot = await finder.find(root + path);
        const item = 'miss' in spot ? spot : await itemAt(spot, finder, spec.followLinks);
        if ('miss' in item) tally.miss(root + path, item, label);
        else if (item.target === undefined || !spec.followLinks) items.push(item);
      }
    }
    return check;
  } finally {
    await searcher.close();
  }
}

function watcher(query: PlaylistQuery, paths: Paths): () => string | undefined {
  const selectors = query.in?.length ? query.in : ['*'];
  // This runs in every pass, and there may be thousands of catalogs, so only the named ones are read where possible.
  const names = selectors.some(isOpenSelector) ? undefined : selectors.map(nameIn);
  const look = (): Map<string, string | undefined> => {
    const indexes = listIndexes(paths, () => undefined, names).filter((index) =>
      selectors.some((selector) => selects(selector, index)),
    );
    // Each key is the reason to give if its value changes.
    const facts = new Map(indexes.map((index) => [`${labelOf(index)} changed`, index.scans[0]?.id]));
    for (const [label, root] of rootsOf(indexes)) facts.set(`the disk of ${label} came or went`, root);
    const { collection } = query;
    if (collection !== undefined) facts.set(`the facets of ${collection} changed`, facetsStamp(paths, collection));
    return facts;
  };
  const before = look();
  return () => {
    const now = look();
    return [...now.keys(), ...before.keys()].find((reason) => now.get(reason) !== before.get(reason));
  };
}
