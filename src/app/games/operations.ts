// The operations on games. None takes a path of this machine, so a server may offer them all.
import type { AnyOperation } from '../operation.ts';
import { launch } from './launch.ts';
import { playing } from './playing.ts';
import { searchGames } from './search-games.ts';
import { setFavorite } from './set-favorite.ts';

export const GAME_OPERATIONS = { launch, playing, searchGames, setFavorite } satisfies Record<string, AnyOperation>;
