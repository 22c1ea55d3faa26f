// The favourites and recent plays of a table's games, read afresh from the store.
import { groupBy } from '../../../base/group-by.ts';
import type { Paths } from '../../../base/paths.ts';
import { LEFT_OUT } from '../../../indexers/games/packs.ts';
import { foldName, gameKey } from '../../../store/facets/game-names.ts';
import { readIdentities } from '../../../store/facets/identities.ts';
import { MARKED_FAVORITE } from '../../../store/facets/imported-table.ts';
import { splitFacet } from '../../../store/facets/keys.ts';
import { readOwn } from '../../../store/facets/own.ts';
import { playsIn, RECENTS_KEPT } from '../../../store/facets/recents.ts';
import { goneWarnings, type MarkedGame, type MarkSection } from '../facets/marked-games.ts';
import type { GameRef, GameTable } from './game-table.ts';

export const [MARKS_FACET, FAVORITE_VALUE] = splitFacet(MARKED_FAVORITE);

/** The user's favourites, and those that a gamelist marks and the user has not cleared. */
export function favoritesOf(paths: Paths, table: GameTable): { positions: Set<number>; warnings: string[] } {
  const section: MarkSection = { sort: 'fav', collection: table.spec.collection };
  const { put, removed } = readOwn(paths, section);
  const marks = locate(paths, section, table, put.get(''));
  const given = table.facets.get(MARKS_FACET)?.get(FAVORITE_VALUE) ?? [];
  const cleared = new Set(given.length > 0 ? removed.get('').flatMap(nameFinder(table)) : []);
  const all = [...marks.flatMap(({ positions }) => positions), ...given.filter((position) => !cleared.has(position))];
  return {
    positions: new Set(all.map((position) => listedFor(table, position))),
    warnings: goneWarnings(marks, section.collection),
  };
}

/** The last plays of all systems, newest first. */
export function recentPlays(paths: Paths, tables: GameTable[]): GameRef[] {
  const plays = tables.flatMap((table) => {
    const section: MarkSection = { sort: 'rec', collection: table.spec.collection };
    const records = playsIn(readOwn(paths, section).put);
    const names = records.map(({ name }) => name);
    const seen = new Set<string>();
    return locate(paths, section, table, names).flatMap(({ identity, positions: [found] }, at) => {
      if (found === undefined) return [];
      const position = listedFor(table, found);
      const rom = identity?.path.slice(table.pathAt(found).length + 1) || undefined;
      const key = `${position} ${rom}`;
      if (seen.has(key)) return [];
      seen.add(key);
      return { game: { table, position, rom }, count: records[at]?.count ?? 0 };
    });
  });
  plays.sort((a, b) => b.count - a.count);
  return plays.slice(0, RECENTS_KEPT).map(({ game }) => game);
}

/** A marked game that `prefer` or `hide` leaves out is listed all the same. */
export function listedFor({ standIns }: GameTable, position: number): number {
  const standIn = standIns.get(position) ?? position;
  return standIn === LEFT_OUT ? position : standIn;
}

/** As `markedGames` does for a view: by where each game was last seen, or else by its name. */
function locate(paths: Paths, section: MarkSection, table: GameTable, names: string[]): MarkedGame[] {
  if (names.length === 0) return [];
  const identities = readIdentities(paths, section);
  const named = nameFinder(table);
  return names.map((name) => {
    const identity = identities.get(name);
    if (!identity) return { name, positions: named(name) };
    // A ROM in a zip that is listed whole leads to that zip.
    const places = [identity.path, /^.+?\.zip(?=\/)/i.exec(identity.path)?.[0] ?? identity.path];
    const position = places.map((path) => table.paths.indexOf(path)).find((found) => found >= 0);
    return { name, identity, positions: position === undefined ? [] : [position] };
  });
}

/** Gives exactly the game that a record names or, if there is none, the games with a like name. */
export function nameFinder(table: GameTable): (name: string) => number[] {
  let byKey: Map<string, number[]> | undefined;
  return (name) => {
    byKey ??= positionsByKey(table);
    const alike = byKey.get(gameKey(name)) ?? byKey.get(foldName(name.slice(name.lastIndexOf('/') + 1))) ?? [];
    const exact = alike.filter((position) => [table.recordNameAt(position), table.pathAt(position)].includes(name));
    return exact.length > 0 ? exact : alike;
  };
}

function positionsByKey(table: GameTable): Map<string, number[]> {
  return groupBy([...table.paths.keys()], (position) => foldName(table.titleAt(position)));
}
