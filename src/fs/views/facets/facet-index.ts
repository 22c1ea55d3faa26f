import type { Places } from '../../../base/places.ts';
import { bracketsOf, tagsIn } from '../../../formats/facets/name-tags.ts';
import { anyOfGames } from '../../../store/facets/game-names.ts';
import { splitFacet } from '../../../store/facets/keys.ts';
import { keysIn, readSection, type Said } from '../../../store/facets/read.ts';
import { putRecord, takeOff } from '../../../store/facets/write.ts';
import type { Library } from './library.ts';
import type { FacetViewSpec } from './spec.ts';

/** For each facet, and each of its values that a game has, the places of those games in ascending order. */
export type FacetIndex = Map<string, Map<string, Uint32Array>>;

/** Gives a function that calls `found` for each game that has a key, with the name by which the record calls it. */
function recordFinder(
  library: Library,
  said: Said,
): (key: string, found: (game: number, name: string) => void) => void {
  const layers = [said.own, ...said.imported].map((table) => ({
    table,
    games: library.matcher.all(table.names, table === said.own ? 'own' : 'imported'),
  }));
  return (key, found) => {
    for (const { table, games } of layers) {
      for (const place of table.keys.get(key) ?? []) {
        const named = games[place]!;
        if (typeof named === 'number') found(named, table.names[place]!);
        else for (const game of named) found(game, table.names[place]!);
      }
    }
  };
}

export function indexFacets(library: Library, said: Said, nameTags = false): FacetIndex {
  const tagged = new Map<string, number[]>();
  if (nameTags) eachNameTag(library, said, (key, game) => tagged.get(key)?.push(game) ?? tagged.set(key, [game]));
  const eachGame = recordFinder(library, said);
  const index: FacetIndex = new Map();
  for (const key of new Set([...keysIn(said), ...tagged.keys()])) {
    const [facet, value] = splitFacet(key);
    const games = tagged.get(key) ?? [];
    eachGame(key, (game) => games.push(game));
    // Peek leaves keys such as `[ ] Favorite/Updated!` behind when that folder is entered.
    if (games.length === 0 || !facet || !value || /^\[[ X]\] /.test(facet)) continue;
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
  const sorted = new Uint32Array(games).sort();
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
  recordFinder(library, said)(rest, (other, name) => other === game && names.add(name));
  await takeOff(places, key, [...names]);
}
