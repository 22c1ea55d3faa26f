import type { Paths } from '../../../base/paths.ts';
import { bracketsOf, tagsIn } from '../../../formats/facets/name-tags.ts';
import { LEFT_OUT, listedAmong } from '../../../indexers/games/packs.ts';
import { matchRows } from '../../../indexers/games/row-matches.ts';
import { type ImportedTable, MARKED_FAVORITE } from '../../../store/facets/imported-table.ts';
import { type Section, splitFacet } from '../../../store/facets/keys.ts';
import { editOwn, type OwnRecords } from '../../../store/facets/own.ts';
import { readSection } from '../../../store/facets/read.ts';
import { foldValue, partsOf, Spellings } from '../../../store/facets/values.ts';
import { putRecord, putRecords, takeOff } from '../../../store/facets/write.ts';
import type { Library } from './library.ts';
import type { FacetViewSpec } from './spec.ts';

/** For each facet, and each of its values that a game has, the positions of those games in ascending order. */
export type FacetIndex = Map<string, Map<string, Uint32Array>>;

/** The positions of the games that have each key, such as `Genre/Puzzle`, in ascending order. */
export type GamesByKey = Map<string, Uint32Array>;

/** The facets that come from imports and from the games' names. This is slow to build, and the user's marks don't change it. */
export function indexGiven(library: Library, imported: ImportedTable[], nameTags = false): GamesByKey {
  const given: GamesByKey = nameTags ? taggedIn(library) : new Map<string, Uint32Array>();
  for (const table of imported) {
    const named = matchRows(library.games, library.matcher, table);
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
export function indexFacets(library: Library, given: GamesByKey, { put, removed }: OwnRecords): FacetIndex {
  const off = new Map<string, Set<number>>();
  for (const key of removed.keys.keys()) {
    const games = removed.get(key).flatMap((name) => gamesTakenOff(library, name));
    for (const part of partsOf(key).map(foldValue)) off.set(part, new Set([...(off.get(part) ?? []), ...games]));
  }
  const entries = [...given].map(([key, games]): [string, Uint32Array] => {
    const gone = off.size > 0 ? off.get(foldValue(key)) : undefined;
    return [key, gone ? games.filter((game) => !gone.has(game)) : games];
  });
  for (const key of put.keys.keys()) {
    const games = ascending(put.get(key).flatMap((name) => library.matcher.own(name)));
    for (const part of partsOf(key)) entries.push([part, games]);
  }

  const spellings = new Spellings();
  for (const [key, games] of entries) spellings.count(key, games.length);
  const index: FacetIndex = new Map();
  for (const [key, all] of entries) {
    const [facet, value] = splitFacet(spellings.of(key));
    const games = library.standIns ? ascending(listedAmong(library.standIns, all)) : all;
    // Peek leaves keys such as `[ ] Favorite/Updated!` behind when that folder is entered.
    if (games.length === 0 || !facet || !value || /^\[[ X]\] /.test(facet)) continue;
    const values = index.get(facet) ?? new Map<string, Uint32Array>();
    const known = values.get(value);
    values.set(value, known ? ascending([...known, ...games]) : games);
    index.set(facet, values);
  }
  return index;
}

/** The games that a stored removal stands for, with their identical copies. A namesake in a folder has a name of its own. */
function gamesTakenOff({ games, matcher, standIns }: Library, name: string): number[] {
  const alike = name.includes('/') ? matcher.own(name) : matcher.alike(name.replace(/ \(Track \d+\)(?=\.\w+$)/i, ''));
  const named = alike.filter((position) => name.includes('/') || !games[position]?.id.includes('/'));
  if (!standIns) return named;
  const copies = alike.filter(
    (position) => standIns[position] !== LEFT_OUT && named.includes(standIns[position] ?? LEFT_OUT),
  );
  return [...named, ...copies];
}

/** The favourites that a gamelist marks, without those that the user has cleared. */
export function givenFavorites(library: Library, given: GamesByKey, { removed }: OwnRecords): number[] {
  const off = new Set(removed.get('').flatMap((name) => gamesTakenOff(library, name)));
  return [...(given.get(MARKED_FAVORITE) ?? [])].filter((game) => !off.has(game));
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
  const section: Section = { sort: 'has', collection: spec.collection };
  const { own, imported } = readSection(paths, section);
  const isOfGame = (name: string): boolean => library.matcher.own(name).includes(game);
  const isWanted = (part: string): boolean => foldValue(part) === foldValue(rest);
  // A record of the user's may hold the value in another spelling, or among others, which must stay.
  for (const written of own.keys.keys()) {
    const parts = partsOf(written);
    const names = parts.some(isWanted) ? own.get(written).filter(isOfGame) : [];
    if (written === rest || names.length === 0) continue;
    const others = parts.filter((part) => !isWanted(part));
    await putRecords(
      paths,
      others.map((part) => [`has/${spec.collection}/${part}`, id]),
    );
    await editOwn(paths, section, ({ put }) => put.remove(written, isOfGame));
  }
  const importedNames = id.includes('/') ? [] : imported.flatMap((table) => table.get(rest));
  await takeOff(paths, key, [id, ...own.get(rest).filter(isOfGame), ...importedNames.filter(isOfGame)]);
}
