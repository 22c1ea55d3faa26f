import type { Paths } from '../../base/paths.ts';
import { anyOfGames, foldName } from './game-names.ts';
import { keysIn, readSection, valuesIn, valuesOf } from './read.ts';

export interface FacetChoice {
  collection: string;
  /** A file must have every facet, with any of its values. Letter case is ignored. */
  facets?: Record<string, readonly string[]>;
  /** Only favourites. */
  favorite?: boolean;
}

/** A test of whether a file, by its name or path, is among those chosen. Names match across extensions. */
export function selectByFacet(paths: Paths, choice: FacetChoice): (file: string) => boolean {
  const { collection, facets = {}, favorite } = choice;
  const records = readSection(paths, { sort: 'has', collection });
  const tests = Object.entries(facets).map(([facet, values]) => {
    const wanted = new Set(values.map((value) => foldName(`${facet}/${value}`)));
    return anyOfGames(keysIn(records).flatMap((key) => (wanted.has(foldName(key)) ? valuesIn(records, key) : [])));
  });
  if (favorite) tests.push(anyOfGames(valuesOf(paths, `fav/${collection}`)));
  return (file) => tests.every((passes) => passes(file));
}
