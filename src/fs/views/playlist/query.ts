import { isWithin } from '../../../base/bytes.ts';
import type { Paths } from '../../../base/paths.ts';
import { parseSize } from '../../../base/quantities.ts';
import { labelOf, selectorsIn } from '../../../base/resource-ref.ts';
import { MAX_LINES } from '../../../formats/playlists/entry.ts';
import { MatchThreads } from '../../../search/match-threads.ts';
import { Searcher } from '../../../search/search.ts';
import { select } from '../../../search/select/select.ts';
import type { Selection } from '../../../search/select/selection.ts';
import { facetCollections, FacetFields } from '../../../search/where/facets.ts';
import { isMediaField } from '../../../search/where/field-kinds.ts';
import { facetsStamp } from '../../../store/facets/read.ts';
import { selectByFacet, unknownFacetWarnings } from '../../../store/facets/select.ts';
import { fieldsStamp } from '../../../store/fields/store.ts';
import { currentEntries } from '../../originals/current-entries.ts';
import { Finder } from '../../originals/finder.ts';
import { below } from '../../originals/folder.ts';
import { rootsOf } from '../../originals/index-roots.ts';
import type { Gathering } from './gather.ts';
import { type Item, itemAt, originalOf } from './item.ts';
import { selectionOf } from './query-selection.ts';
import { selectedIndexes } from './selected-indexes.ts';
import type { PlaylistQuery } from './spec.ts';

/** A condition such as `modified:7d` finds other files as time passes. */
const AGES_CHECKED_EVERY_MS = 3_600_000;

/** Adds the files that a query finds. The function that it returns gives a reason once the query may find other files. */
export async function addQuery(
  query: PlaylistQuery,
  { spec, paths, mountPath, finder, tally, items, placer }: Gathering,
): Promise<() => string | undefined> {
  const { collection, limit = MAX_LINES } = query;
  const facets = new FacetFields(paths, collection);
  const selection = selectionOf(query, placer?.usesTags ?? false, facets, tally);
  const check = watcher(query, selection, paths);
  const isChosen = collection === undefined ? undefined : selectByFacet(paths, { ...query, collection });
  if (collection !== undefined) {
    for (const warning of unknownFacetWarnings(paths, { ...query, collection })) tally.note(warning);
  }
  let room = query.maxSize === undefined ? Infinity : (parseSize(query.maxSize) ?? 0);
  const searcher = new Searcher(paths, { threads: new MatchThreads() });
  try {
    const indexes = searcher.indexes({ ...selection, in: selectorsIn(query.in) });
    const roots = rootsOf(indexes);
    // Indexes may overlap.
    const taken = indexes.length > 1 ? new Set<string>() : undefined;
    const found = select(selection, indexes, {
      paths,
      searcher,
      facets,
      // The playlist's own finder would remember every file that is then left out.
      lookAt: (files) => currentEntries(files, new Finder(mountPath, { stamps: false })),
      warn: (text) => tally.note(text),
    });
    for await (const { index, entries } of found) {
      const label = labelOf(index);
      const root = roots.get(label);
      for (const { path, type, member, size = 0, fields } of entries) {
        if (items.length + tally.missed >= limit) return check;
        if ((type !== 'file' && type !== 'link') || member || isChosen?.(path) === false) continue;
        if (root === undefined) {
          // It takes its room all the same, so that the other files don't change when its disk comes or goes.
          room -= size;
          if (room < 0) return check;
          tally.miss(path, { miss: 'absent', why: 'its disk is not connected' }, label);
          continue;
        }
        if (query.outside !== undefined && isWithin(root + path, query.outside)) continue;
        if (taken?.has(root + path)) continue;
        taken?.add(root + path);
        await finder.disk.pause();
        const spot = await finder.find(root + path);
        const item = 'miss' in spot ? spot : await itemAt(spot, finder, spec.followLinks);
        if ('miss' in item) {
          tally.miss(root + path, item, label);
        } else if (item.target === undefined || !spec.followLinks) {
          if (room < Infinity) {
            // A file takes room in each folder that shows it, as its copies would.
            const places = (await placer?.countFolders(item, fields)) ?? 1;
            room -= places * (await sizeOf(item, finder));
          }
          if (room < 0) return check;
          items.push(item);
        }
      }
    }
    return check;
  } finally {
    await searcher.close();
  }
}

async function sizeOf(item: Item, finder: Finder): Promise<number> {
  const original = originalOf(item);
  if (!original) return 0;
  const [entry] = await currentEntries([below(original.folder.real, original.name)], finder);
  return entry?.size ?? 0;
}

function watcher(
  query: PlaylistQuery,
  { conditions, sort, withFields }: Selection,
  paths: Paths,
): () => string | undefined {
  const selectors = selectorsIn(query.in);
  const usesTags = withFields || [...conditions, ...sort].some(({ field }) => isMediaField(field));
  const usesAges = conditions.some(({ choices }) => choices.some((choice) => 'byAge' in choice));
  const look = (): Map<string, string | undefined> => {
    const indexes = selectedIndexes(paths, selectors);
    // Each key is the reason to give if its value changes.
    const facts = new Map(indexes.map((index) => [`${labelOf(index)} changed`, index.scans[0]?.id]));
    for (const [label, root] of rootsOf(indexes)) facts.set(`the disk of ${label} came or went`, root);
    for (const index of usesTags ? indexes : [])
      facts.set(`the tags in ${labelOf(index)} changed`, fieldsStamp(index.folder));
    const collections =
      query.collection === undefined && conditions.length > 0 ? facetCollections(paths) : [query.collection];
    for (const collection of collections) {
      if (collection !== undefined) facts.set(`the facets of ${collection} changed`, facetsStamp(paths, collection));
    }
    if (usesAges) facts.set('the files have aged', String(Math.floor(Date.now() / AGES_CHECKED_EVERY_MS)));
    return facts;
  };
  const before = look();
  return () => {
    const now = look();
    return [...now.keys(), ...before.keys()].find((reason) => now.get(reason) !== before.get(reason));
  };
}
