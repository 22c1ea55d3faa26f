import type { Paths } from '../../base/paths.ts';
import { didYouMean } from '../../base/suggest.ts';
import { anyOfGames, foldName } from './game-names.ts';
import { splitFacet } from './keys.ts';
import { keysIn, readSection, type SectionRecords, valuesIn, valuesOf } from './read.ts';
import { foldValue, partsOf } from './values.ts';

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
    return anyOfGames(values.flatMap((value) => gamesWith(records, `${facet}/${value}`)));
  });
  if (favorite) tests.push(anyOfGames(valuesOf(paths, `fav/${collection}`)));
  return (file) => tests.every((passes) => passes(file));
}

/** The names of the games with a value: in any spelling, as one of several in a field, or as such a field was written. */
function gamesWith({ own, imported }: SectionRecords, key: string): string[] {
  const wanted = foldValue(key);
  const ownKeys = [...own.keys.keys()].filter((known) => [known, ...partsOf(known)].map(foldValue).includes(wanted));
  return [...ownKeys.flatMap((known) => own.get(known)), ...imported.flatMap((table) => table.everyName(key))];
}

/** How many of the values in use a warning names. */
const MAX_NAMED = 12;
/** `1990-1995`, `1990..1995` or `1990 to 1995`. */
const RANGE = /^(\d+)\s*(?:-|–|\.{2,3}|to)\s*(\d+)$/;

/** A warning for each facet and value of a choice that no file has, and which therefore can never select one. */
export function unknownFacetWarnings(paths: Paths, { collection, facets = {} }: FacetChoice): string[] {
  if (Object.keys(facets).length === 0) return [];
  const records = readSection(paths, { sort: 'has', collection });
  const keys = keysIn(records);
  if (keys.length === 0) {
    return [
      `\`query.facets\`: the collection ${collection} has no facets. Check \`collection\`, or add a FacetImport.`,
    ];
  }
  const pairs = keys.map(splitFacet);
  return Object.entries(facets).flatMap(([facet, values]) => {
    const ofFacet = keys.filter((key) => foldName(splitFacet(key)[0]) === foldName(facet));
    if (ofFacet.length === 0) {
      const known = [...new Set(pairs.map(([name]) => name))].sort();
      const remedy = didYouMean(facet, known) ?? `It has ${listOf(known)}.`;
      return `\`query.facets\`: no file of ${collection} has the facet "${facet}". ${remedy}`;
    }
    const known = ofFacet.filter((key) => valuesIn(records, key).length > 0).map((key) => splitFacet(key)[1]);
    return values
      .filter((value) => gamesWith(records, `${facet}/${value}`).length === 0)
      .map((value) => `\`query.facets\`: no file of ${collection} has ${facet} "${value}". ${remedyFor(value, known)}`);
  });
}

function remedyFor(value: string, known: string[]): string {
  const sorted = known.toSorted();
  const inUse = `The values in use are ${listOf(sorted)}.`;
  const [, from, to] = RANGE.exec(value) ?? [];
  if (from !== undefined || /^[<>]=?\s*\d|^\d+(s|\+|\.\.)$/.test(value)) {
    const within = sorted.filter((each) => Number(each) >= Number(from) && Number(each) <= Number(to));
    const advice = within.length > 0 ? `List them: [${within.slice(0, 100).join(', ')}].` : inUse;
    return `A value is matched as it is written, and never as a range. ${advice}`;
  }
  const parts = value.split(/\s*[,|]\s*/);
  if (parts.length > 1) return `Several values are written as a list: [${parts.join(', ')}].`;
  // One number is no misspelling of another.
  return (/^\d+$/.test(value) ? undefined : didYouMean(value, known)) ?? inUse;
}

function listOf(names: string[]): string {
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
  return names.slice(0, MAX_NAMED).join(', ') + more;
}
