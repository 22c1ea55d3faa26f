import { basename } from 'node:path';
import { type Game, gamesIn } from '../../../indexers/games/library.ts';
import { GameMatcher } from '../../../indexers/games/matcher.ts';
import type { StandIns } from '../../../indexers/games/packs.ts';
import type { GameFolder } from '../../../indexers/games/source-tree.ts';
import type { System } from '../../../indexers/games/system.ts';
import { systemOfView } from '../../../indexers/games/systems.ts';
import { shownPaths } from './shown-paths.ts';
import type { FacetViewSpec } from './spec.ts';

/** The games of one scan. Everything else in the view knows a game by its position in `games`. */
export interface Library {
  root: GameFolder;
  /** Undefined for a folder that is not known to hold games. */
  system?: System;
  games: Game[];
  matcher: GameMatcher;
  /** Each game's path inside a folder of games. For most it is just the name. */
  shownAt: string[];
  /** Set if some games are not listed: identical copies, and those that `prefer` or `hide` leaves out. */
  standIns?: StandIns;
}

export function libraryOf(root: GameFolder, spec: FacetViewSpec): Library {
  const system = systemOfView(spec);
  const games = gamesIn(root, spec.ignore, system);
  const shownAt = shownPaths(games, root, basename(spec.source), system);
  return { root, system, games, matcher: new GameMatcher(games), shownAt };
}
