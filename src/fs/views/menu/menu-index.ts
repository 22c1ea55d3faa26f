// The games that the menu can start, by the facets that it has folders for.
import { foldValue, Spellings } from '../../../store/facets/values.ts';
import type { GameTable } from '../all-games/game-table.ts';
import { hasLauncher } from '../all-games/launchers.ts';
import { MARKS_FACET } from '../all-games/table-marks.ts';

/** Some games of each of some systems, as positions in their tables. */
export type Selection = Map<GameTable, number[]>;

const GENRE = /^(genres?|categor(y|ies))$/i;
const YEAR = /^year$/i;
const PLAYERS = /^players$/i;

export function isMenuFacet(facet: string): boolean {
  return facet === MARKS_FACET || [GENRE, YEAR, PLAYERS].some((name) => name.test(facet));
}

/** For each genre, a way to get its games. */
export function byGenre(tables: GameTable[]): Map<string, () => Selection> {
  return byValue(tables, GENRE);
}

export function byYear(tables: GameTable[]): Map<string, () => Selection> {
  return byValue(tables, YEAR);
}

/** Lists give either each number of players or only the highest, so any number from 2 up counts. */
export function forTwoPlayers(tables: GameTable[]): Selection {
  return select(tables, PLAYERS, (value) => parseInt(value, 10) >= 2);
}

/** Undefined if no game has a launcher. Each game is as likely as any other. */
export function anyGame(tables: GameTable[]): { table: GameTable; position: number } | undefined {
  const games = tables.map((table) => ({ table, positions: startable(table, table.listed()) }));
  let at = Math.floor(Math.random() * games.reduce((sum, { positions }) => sum + positions.length, 0));
  for (const { table, positions } of games) {
    const position = positions[at];
    if (position !== undefined) return { table, position };
    at -= positions.length;
  }
  return undefined;
}

export function startable(table: GameTable, positions: Iterable<number>): number[] {
  return [...positions].filter((position) => hasLauncher(table, position));
}

/** Systems spell a value in different ways, and the commonest spelling names the folder. */
function byValue(tables: GameTable[], facet: RegExp): Map<string, () => Selection> {
  const spellings = new Spellings();
  const keys = new Set<string>();
  for (const table of tables) {
    for (const [value, positions] of valuesOf(table, facet)) {
      if (!positions.some((position) => hasLauncher(table, position))) continue;
      spellings.count(`/${value}`, positions.length);
      keys.add(`/${value}`);
    }
  }
  const values = [...keys].map((key) => spellings.of(key).slice(1));
  const gamesOf = (value: string): Selection => select(tables, facet, (other) => foldValue(other) === foldValue(value));
  return new Map(values.map((value) => [value, () => gamesOf(value)]));
}

function select(tables: GameTable[], facet: RegExp, isWanted: (value: string) => boolean): Selection {
  const gamesIn = (table: GameTable): number[] =>
    valuesOf(table, facet).flatMap(([value, positions]) => (isWanted(value) ? positions : []));
  return new Map(tables.map((table) => [table, startable(table, new Set(gamesIn(table)))]));
}

function valuesOf(table: GameTable, facet: RegExp): [value: string, positions: number[]][] {
  return [...table.facets].flatMap(([name, values]) => (facet.test(name) ? [...values] : []));
}
