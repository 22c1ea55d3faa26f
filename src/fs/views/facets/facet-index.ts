import type { Paths } from '../../../base/paths.ts';
import { bracketsOf, tagsIn } from '../../../formats/facets/name-tags.ts';
import { splitFacet } from '../../../store/facets/keys.ts';
import type { OwnRecords } from '../../../store/facets/own.ts';
import { readSection } from '../../../store/facets/read.ts';
import type { NameTable } from '../../../store/facets/table.ts';
import { putRecord, takeOff } from '../../../store/facets/write.ts';
import type { Library } from './library.ts';
import type { FacetViewSpec } from './spec.ts';

/** For each facet, and each of its values that a game has, the positions of those games in ascending order. */
export type FacetIndex = Map<string, Map<string, Uint32Array>>;

/** The positions of the games that have each key, such as `Genre/Puzzle`, in ascending order. */
export type GamesByKey = Map<string, Uint32Array>;

/** The facets that come from imports and from the games' names. This is slow to build, and the user's marks don't change it. */
export function indexGiven(library: Library, imported: NameTable[], nameTags = false): GamesByKey {
  const given: GamesByKey = nameTags ? taggedIn(library) : new Map<string, Uint32Array>();
  for (const table of imported) {
    const named = library.matcher.all(table.names);
    for (const [key, rows] of table.keys) {
      const games = Array.from(given.get(key) ?? []);
      for (const row of rows) {
        const found = named[row]!;
        if (typeof found === 'number') games.push(found);
        else for (const game of found) games.push(game);
      }
      given.set(key, ascending(games));
    }
  }
  return given;
}

/** The given facets, without those that the user removed and with those that the user added. */
export function indexFacets({ matcher }: Library, given: GamesByKey, { put, removed }: OwnRecords): FacetIndex {
  const index: FacetIndex = new Map();
  for (const key of new Set([...given.keys(), ...put.keys.keys()])) {
    let games = given.get(key) ?? ascending([]);
    if (removed.keys.has(key)) {
      const off = new Set(removed.get(key).flatMap((name) => matcher.alike(name)));
      games = games.filter((game) => !off.has(game));
    }
    if (put.keys.has(key)) games = ascending([...games, ...put.get(key).flatMap((name) => matcher.own(name))]);
    const [facet, value] = splitFacet(key);
    // Peek leaves keys such as `[ ] Favorite/Updated!` behind when that folder is entered.
    if (games.length === 0 || !facet || !value || /^\[[ X]\] /.test(facet)) continue;
    const values = index.get(facet) ?? new Map<string, Uint32Array>();
    values.set(value, games);
    index.set(facet, values);
  }
  return index;
}

function taggedIn({ games }: Library): GamesByKey {
  const keysByBracket = new Map<string, string[]>();
  const tagged = new Map<string, number[]>();
  games.forEach(({ name }, game) => {
    for (const bracket of bracketsOf(name)) {
      let keys = keysByBracket.get(bracket);
      if (!keys) {
        keys = tagsIn(bracket).flatMap(([facet, value]) => (facet === 'Tag' ? [] : `${facet}/${value}`));
        keysByBracket.set(bracket, keys);
      }
      for (const key of keys) {
        const positions = tagged.get(key);
        if (positions) positions.push(game);
        else tagged.set(key, [game]);
      }
    }
  });
  return new Map(Array.from(tagged, ([key, positions]) => [key, ascending(positions)]));
}

/** Sorted, and without repeats. */
export function ascending(games: number[]): Uint32Array {
  const sorted = new Uint32Array(games).sort();
  let count = 0;
  for (const game of sorted) {
    if (count > 0 && game === sorted[count - 1]) continue;
    sorted[count] = game;
    count++;
  }
  return count === sorted.length ? sorted : sorted.slice(0, count);
}

/** Gives a game a facet value, or removes the value under every name that records use for the game. */
export async function setFacet(
  { paths, spec, library }: { paths: Paths; spec: FacetViewSpec; library: Library },
  game: number,
  rest: string,
  on: boolean,
): Promise<void> {
  const { id } = library.games[game]!;
  const key = `has/${spec.collection}/${rest}`;
  if (on) {
    await putRecord(paths, key, id);
    return;
  }
  const { own, imported } = readSection(paths, { sort: 'has', collection: spec.collection });
  const names = [
    id,
    ...own.get(rest).filter((name) => library.matcher.own(name).includes(game)),
    ...imported.flatMap((table) => table.get(rest)).filter((name) => library.matcher.alike(name).includes(game)),
  ];
  await takeOff(paths, key, names);
}
