import { basename } from 'node:path';
import { isDisc } from '../../../indexers/games/file-roles.ts';
import { type Game, gamesIn, pathOf, wholeFolderOf } from '../../../indexers/games/library.ts';
import { GameMatcher } from '../../../indexers/games/matcher.ts';
import type { GameFolder } from '../../../indexers/games/source-tree.ts';
import { folderName } from './labels.ts';
import type { FacetViewSpec } from './spec.ts';

/** The games of one scan. Everything else in the view knows a game by its position in `games`. */
export interface Library {
  root: GameFolder;
  games: Game[];
  matcher: GameMatcher;
  /** Each game's path inside a folder of games. For most it is just the name. */
  shownAt: string[];
}

export function libraryOf(root: GameFolder, spec: FacetViewSpec): Library {
  const games = gamesIn(root, spec.ignore);
  const top = basename(spec.source);
  const isPsx = [spec.collection, top].some((name) => name.toLowerCase() === 'psx');
  /** A path with the game's real folders in it, which keeps it apart from others of its name. */
  const mirrored = (game: Game): string => {
    const parts = pathOf(game).split('/');
    const last = parts.pop()!;
    return [...(parts.length > 0 ? parts : [top]), last]
      .map((part, at, all) => (at < all.length - 1 || wholeFolderOf(game) ? folderName(part) : part))
      .join('/');
  };
  const shownAt = games.map((game) => {
    const whole = wholeFolderOf(game);
    // The PSX core names a memory card after the disc's folder, so a loose disc must not seem to lie in `Favorites`.
    if (game.clashes || (isPsx && !whole && !game.packed && isDisc(game.name))) return mirrored(game);
    return whole ? folderName(game.name) : game.name;
  });
  // A game that has the name of such a folder moves into a folder too.
  const folders = new Set(shownAt.flatMap((path) => (path.includes('/') ? path.split('/', 1) : [])));
  if (folders.size > 0) {
    for (const [position, game] of games.entries()) {
      if (folders.has(shownAt[position]!)) shownAt[position] = mirrored(game);
    }
  }
  return { root, games, matcher: new GameMatcher(games), shownAt };
}
