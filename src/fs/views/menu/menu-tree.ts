// The folders of the menu. Each name starts with `_`, since the MiSTer's main menu lists no other folder.
import { groupBy } from '../../../base/group-by.ts';
import { stemOf } from '../../../store/facets/game-names.ts';
import type { GameRef, GameTable } from '../all-games/game-table.ts';
import { hasLauncher, isArcade } from '../all-games/launchers.ts';
import { labelled, letterOf } from '../facets/labels.ts';
import { type DirNode, type LinkNode, menu, menuOf } from '../facets/node.ts';
import { anyGame, byGenre, byYear, forTwoPlayers, type Selection, startable } from './menu-index.ts';

/** A longer list is slow to open and to page through with a gamepad, so it is divided. */
const LONGEST_LIST = 500;
/** The MiSTer lists a folder again before it starts what was picked there, so earlier random games must still open. */
const RANDOM_GAMES_KEPT = 16;
/** For an `.mra`, the MiSTer looks for these in the topmost folder of its path whose name starts with `_`. */
const BESIDE_ARCADE_GAMES = ['cores', 'mame', 'hbmame'];

export type MenuLeaf = { type: 'file'; game: GameRef } | LinkNode;
type Folder = DirNode<MenuLeaf>;

export interface MenuContents {
  tables: GameTable[];
  favoritesIn(table: GameTable): Iterable<number>;
  /** Newest first. */
  recents(): GameRef[];
  /** The random games that were shown lately, oldest first. The menu adds to it. */
  randomGames: GameRef[];
}

export function menuTree(contents: MenuContents): Folder {
  const { tables } = contents;
  const favorites = (): Selection =>
    new Map(tables.map((table) => [table, startable(table, contents.favoritesIn(table))]));
  const recents = (): GameRef[] => contents.recents().filter(({ table, position }) => hasLauncher(table, position));
  const root = menu([
    ['_Favorites', () => gamesFolder(favorites())],
    ['_Recently Played', () => launcherList(recents())],
    ['_Recently Played, in Order', () => inOrder(recents())],
    ['_Genres', () => valuesFolder(byGenre(tables))],
    ['_Years', () => valuesFolder(byYear(tables))],
    ['_Two Players', () => gamesFolder(forTwoPlayers(tables))],
    ['_Random Game', () => randomFolder(contents)],
  ]);
  const arcade = tables.find(isArcade)?.spec.source;
  return {
    ...root,
    child: (name) =>
      arcade && BESIDE_ARCADE_GAMES.includes(name) ? { type: 'link', target: `${arcade}/${name}` } : root.child(name),
  };
}

function subfolders<T>(items: Iterable<T>, textOf: (item: T) => string, open: (item: T) => Folder): Folder {
  return menuOf(new Map(Array.from(labelled(items, textOf), ([label, item]) => [`_${label}`, item])), open);
}

function valuesFolder(values: Map<string, () => Selection>): Folder {
  return subfolders(
    values,
    ([value]) => value,
    ([, games]) => gamesFolder(games()),
  );
}

/** Many games are divided by system, and many of one system by letter. */
function gamesFolder(selection: Selection): Folder {
  const systems = [...selection].filter(([, positions]) => positions.length > 0);
  const count = systems.reduce((sum, [, positions]) => sum + positions.length, 0);
  if (count > LONGEST_LIST && systems.length > 1) {
    return subfolders(
      systems,
      ([table]) => table.systemTitle,
      (system) => gamesFolder(new Map([system])),
    );
  }
  const games = systems.flatMap(([table, positions]) => positions.map((position) => ({ table, position })));
  if (count <= LONGEST_LIST) return launcherList(games);
  return subfolders(
    groupBy(games, ({ table, position }) => letterOf(table.nameAt(position))),
    ([letter]) => letter,
    ([, ofLetter]) => launcherList(ofLetter),
  );
}

function titleOf({ table, position, rom }: GameRef): string {
  return rom === undefined ? table.titleAt(position) : stemOf(rom);
}

/** An arcade game keeps its file's name, since its high scores and switches are saved under that. */
function launcherList(games: GameRef[]): Folder {
  const byName = new Map<string, GameRef>();
  const others = games.filter(({ table }) => !isArcade(table));
  for (const [label, game] of labelled(others, (each) => `${titleOf(each)} [${each.table.systemTitle}]`)) {
    byName.set(`${label}.mgl`, game);
  }
  for (const game of games) if (isArcade(game.table)) byName.set(game.table.nameAt(game.position), game);
  return {
    type: 'dir',
    list: () => Array.from(byName.keys(), (name) => ({ name, type: 'file' })),
    child(name) {
      const game = byName.get(name);
      return game && { type: 'file', game };
    },
  };
}

/** The MiSTer sorts by name, and an `.mra` must not be renamed. So the number goes on a folder around each game. */
function inOrder(recents: GameRef[]): Folder {
  const byLabel = labelled(recents, titleOf);
  const labelOf = new Map([...byLabel].map(([label, game]) => [game, label]));
  return {
    type: 'dir',
    list: () =>
      recents.map((game, at) => ({ name: `_${String(at + 1).padStart(2, '0')} ${labelOf.get(game)}`, type: 'dir' })),
    // The number is ignored, since starting a game moves it to the top.
    child(name) {
      const game = /^_\d\d /.test(name) ? byLabel.get(name.slice(4)) : undefined;
      return game && launcherList([game]);
    },
  };
}

/** Shows another game at each listing. */
function randomFolder({ tables, randomGames }: MenuContents): Folder {
  return {
    type: 'dir',
    list() {
      const game = anyGame(tables);
      if (!game) return [];
      randomGames.push(game);
      if (randomGames.length > RANDOM_GAMES_KEPT) randomGames.shift();
      return launcherList([game]).list();
    },
    child: (name) => randomGames.map((game) => launcherList([game]).child(name)).findLast(Boolean),
  };
}
