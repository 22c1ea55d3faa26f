// Where each game lies inside a folder of games. Most lie there directly. But a core may take a game's save, or its BIOS,
// from the folder that the game was picked in, and then the game needs a folder around it.
import { dirname } from 'node:path';
import { isDisc, withoutDiscNumber } from '../../../indexers/games/file-roles.ts';
import { type Game, pathOf, wholeFolderOf } from '../../../indexers/games/library.ts';
import { besideFile } from '../../../indexers/games/beside.ts';
import type { GameFolder } from '../../../indexers/games/source-tree.ts';
import type { System } from '../../../indexers/games/system.ts';
import { stemOf } from '../../../store/facets/game-names.ts';
import { folderName } from './labels.ts';

/** `top` is the name of the games folder. */
export function shownPaths(games: Game[], root: GameFolder, top: string, system?: System): string[] {
  /** A path with the game's real folders in it, which keeps it apart from others of its name. */
  const mirrored = (game: Game): string => {
    const folders = pathOf(game).split('/').slice(0, -1);
    return [...(folders.length > 0 ? folders : [top]).map(folderName), flat(game)].join('/');
  };
  const hasOwnFirmware = folderTest((folder) =>
    (system?.beside ?? []).some((name) => (besideFile(root, system, folder, name)?.folder ?? root) !== root),
  );
  const isSwapped = (game: Game): boolean => system?.saves === 'first-disc' && isLooseDisc(game);
  const needsItsFolder = (game: Game): boolean => {
    if (system?.saves === 'folder' && isLooseDisc(game)) return true;
    return !isSwapped(game) && looksBesideItself(game) && hasOwnFirmware(game.folder);
  };
  const paths = games.map((game) => (game.clashes || needsItsFolder(game) ? mirrored(game) : flat(game)));
  if (system?.saves === 'first-disc') wrapDiscs(games, paths, isSwapped, mirrored);

  // A game that has the name of such a folder moves into a folder too.
  const folders = new Set(paths.flatMap((path) => (path.includes('/') ? path.split('/', 1) : [])));
  return paths.map((path, position) => (folders.has(path) ? mirrored(games[position]!) : path));
}

function flat(game: Game): string {
  return wholeFolderOf(game) ? folderName(game.name) : game.name;
}

function isLooseDisc(game: Game): boolean {
  return !game.packed && !wholeFolderOf(game) && isDisc(game.name);
}

/** A folder of discs is not picked itself, so the core looks inside it and not beside it. */
export function looksBesideItself(game: Game): boolean {
  return !game.packed && wholeFolderOf(game)?.whole !== 'discs';
}

/** Asks once for each folder. */
function folderTest(test: (folder: GameFolder) => boolean): (folder: GameFolder) => boolean {
  const answers = new Map<GameFolder, boolean>();
  return (folder) => {
    const answer = answers.get(folder) ?? test(folder);
    answers.set(folder, answer);
    return answer;
  };
}

/** Puts each loose disc in a folder that only the other discs of its game share. */
function wrapDiscs(
  games: Game[],
  paths: string[],
  isSwapped: (game: Game) => boolean,
  mirrored: (game: Game) => string,
): void {
  const wrappers = new Map<number, string>();
  const realFolders = new Map<string, GameFolder>();
  for (const [position, game] of games.entries()) {
    if (!isSwapped(game)) continue;
    const title = folderName(withoutDiscNumber(stemOf(game.name)) || game.name);
    const isTaken = game.clashes || (realFolders.get(title) ?? game.folder) !== game.folder;
    if (!isTaken) realFolders.set(title, game.folder);
    wrappers.set(position, isTaken ? `${dirname(mirrored(game))}/${title}` : title);
  }
  // The core only tests whether the new path starts with the old folder's, so `Sonic R` would pass for `Sonic`.
  const sorted = [...new Set(paths.map((path, position) => wrappers.get(position) ?? path))].sort();
  const prefixes = new Set(sorted.filter((path, at) => sorted[at + 1]?.startsWith(path)));
  for (const [position, wrapper] of wrappers) {
    paths[position] = `${wrapper}${prefixes.has(wrapper) ? ' ~' : ''}/${games[position]!.name}`;
  }
}
