import type { Places } from '../../../base/places.ts';
import { bracketsOf, tagsIn } from '../../../formats/facets/name-tags.ts';
import { anyOfGames } from '../../../store/facets/game-names.ts';
import { splitFacet } from '../../../store/facets/keys.ts';
import { readSection, type Said } from '../../../store/facets/read.ts';
import { putRecord, takeOff } from '../../../store/facets/write.ts';
import type { Library } from './library.ts';
import type { FacetViewSpec } from './spec.ts';

/** For each facet, and each of its values that a game has, the places of those games in ascending order. */
export type FacetIndex = Map<string, Map<string, Uint32Array>>;

/** Calls `found` for each game that has a key, with the name by which the record calls it. */
function eachRecord(library: Library, said: Said, found: (key: string, game: number, name: string) => void): void {
  const own = said.own.names.map((name) => library.matcher.own(name));
  for (const table of [said.own, ...said.imported]) {
    const gamesOf = table === said.own ? (place: number) => own[place]! : library.matcher.imported(table.names);
    for (const [key, places] of table.keys) {
      for (const place of places) for (const game of gamesOf(place)) found(key, game, table.names[place]!);
    }
  }
}

export function indexFacets(library: Library, said: Said, nameTags = false): FacetIndex {
  const lists = new Map<string, number[]>();
  const add = (key: string, game: number): void => {
    if (!lists.get(key)?.push(game)) lists.set(key, [game]);
  };
  eachRecord(library, said, add);
  if (nameTags) eachNameTag(library, said, add);
  const index: FacetIndex = new Map();
  for (const [key, games] of lists) {
    const [facet, value] = splitFacet(key);
    // Peek leaves keys such as `[ ] Favorite/Updated!` behind when that folder is entered.
    if (!facet || !value || /^\[[ X]\] /.test(facet)) continue;
    if (!index.has(facet)) index.set(facet, new Map());
    index.get(facet)!.set(value, ascending(games));
  }
  return index;
}

function eachNameTag({ games }: Library, { removed }: Said, found: (key: string, game: number) => void): void {
  const keysByBracket = new Map<string, string[]>();
  const isRemoved = new Map([...removed.keys.keys()].map((key) => [key, anyOfGames(removed.get(key))]));
  games.forEach(({ name }, game) => {
    for (const bracket of bracketsOf(name)) {
      let keys = keysByBracket.get(bracket);
      if (!keys) {
        keys = tagsIn(bracket).flatMap(([facet, value]) => (facet === 'Tag' ? [] : `${facet}/${value}`));
        keysByBracket.set(bracket, keys);
      }
      for (const key of keys) if (!isRemoved.get(key)?.(name)) found(key, game);
    }
  });
}

export function ascending(games: number[]): Uint32Array {
  const sorted = Uint32Array.from(games).sort();
  let count = 0;
  for (let at = 0; at < sorted.length; at++)
    if (at === 0 || sorted[at] !== sorted[at - 1]) sorted[count++] = sorted[at]!;
  return count === sorted.length ? sorted : sorted.slice(0, count);
}

/** Gives a game a value, or takes it off under every name by which records give it. */
export async function setFacet(
  { places, spec, library }: { places: Places; spec: FacetViewSpec; library: Library },
  game: number,
  rest: string,
  on: boolean,
): Promise<void> {
  const { id } = library.games[game]!;
  const key = `has/${spec.collection}/${rest}`;
  if (on) return void (await putRecord(places, key, id));
  const names = new Set([id]);
  const said = readSection(places, { sort: 'has', collection: spec.collection });
  eachRecord(library, said, (each, other, name) => each === rest && other === game && names.add(name));
  await takeOff(places, key, [...names]);
}
