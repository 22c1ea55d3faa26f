import { AlcoveError } from '../../base/error.ts';
import type { GameRef, GameTable } from '../../fs/views/all-games/game-table.ts';
import { type FileCheck, GameTables } from '../../fs/views/all-games/game-tables.ts';
import { hasLauncher } from '../../fs/views/all-games/launchers.ts';
import { favoritesOf, MARKS_FACET, recentPlays } from '../../fs/views/all-games/table-marks.ts';
import type { Paths } from '../../base/paths.ts';
import { tableMaker } from '../../workers/table-maker.ts';
import type { OperationContext } from '../operation.ts';
import type { GameSummary } from './types.ts';

/** A runner answers one search after another, so it keeps the tables and reads only those that have changed. */
let lastUsed: { key: string; tables: GameTables } | undefined;

/** The games of every system and every FacetView, for the length of one operation. */
export class AllGames {
  readonly tables: GameTable[];
  readonly warnings: string[];
  readonly #paths: Paths;
  readonly #favorites = new Map<GameTable, Set<number>>();

  static async open({ paths, signal }: OperationContext, check: FileCheck): Promise<AllGames> {
    const key = JSON.stringify(paths);
    if (lastUsed?.key !== key) lastUsed = { key, tables: new GameTables(paths) };
    const { tables } = lastUsed;
    await tables.refresh(check, tableMaker(paths, signal));
    return new AllGames(paths, tables);
  }

  constructor(paths: Paths, { tables, warnings }: GameTables) {
    this.#paths = paths;
    this.tables = tables;
    this.warnings = warnings;
  }

  favoritesIn(table: GameTable): Set<number> {
    const favorites = this.#favorites.get(table) ?? favoritesOf(this.#paths, table).positions;
    this.#favorites.set(table, favorites);
    return favorites;
  }

  /** Newest first. */
  recents(): GameRef[] {
    return recentPlays(this.#paths, this.tables);
  }

  /** An id is only compared with those of the games, and never used as a path. */
  withId(id: string): GameRef {
    for (const table of this.tables) {
      const start = `${table.spec.collection}/`;
      const position = id.startsWith(start) ? table.paths.indexOf(id.slice(start.length)) : -1;
      if (position >= 0) return { table, position };
    }
    throw new AlcoveError('not-found', `there is no game "${id}"`);
  }

  summaryOf({ table, position }: GameRef): GameSummary {
    const facets = [...table.facets].flatMap(([facet, values]): [string, string[]][] => {
      const own = [...values].flatMap(([value, positions]) => (positions.includes(position) ? value : []));
      return own.length > 0 && facet !== MARKS_FACET ? [[facet, own]] : [];
    });
    return {
      id: `${table.spec.collection}/${table.pathAt(position)}`,
      title: table.titleAt(position),
      system: table.systemTitle,
      isFavorite: this.favoritesIn(table).has(position),
      canLaunch: hasLauncher(table, position),
      facets: Object.fromEntries(facets),
    };
  }
}
