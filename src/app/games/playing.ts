import type { GameRef } from '../../fs/views/all-games/game-table.ts';
import { isArcade } from '../../fs/views/all-games/launchers.ts';
import { nameFinder } from '../../fs/views/all-games/table-marks.ts';
import { playsFrom, sameName } from '../../mister/folder-names.ts';
import { isMister } from '../../mister/load-core.ts';
import { type LoadedCore, loadedCore } from '../../mister/loaded-core.ts';
import { playingFile, readPlaying } from '../../mister/now-playing.ts';
import { inputSchema } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { AllGames } from './all-games.ts';
import type { NowPlaying } from './types.ts';

/** The loaded core, and its game if that is known. */
export const playing = defineOperation({
  name: 'playing',
  access: 'read',
  input: inputSchema([0, 0], {}),
  async run(_input, context): Promise<NowPlaying> {
    const { paths } = context;
    const loaded = await loadedCore(paths.misterRoot);
    const board = { isMister: isMister(paths.misterRoot), core: loaded.name };
    const announced = readPlaying(playingFile(paths));
    if (!announced || !sameName(announced.core, loaded.name)) return board;
    const games = await AllGames.open(context, 'never');
    const game = gameNamed(games, loaded, announced.game);
    return game ? { ...board, game: games.summaryOf(game) } : board;
  },
  publish: (result) => result,
});

function gameNamed(games: AllGames, loaded: LoadedCore, name: string): GameRef | undefined {
  const tables = games.tables.filter((table) => isArcade(table) || playsFrom(loaded, table.spec.serves ?? ''));
  // The newest play knows the file, even where names alone would not tell it.
  const [newest] = games.recents();
  if (newest && tables.includes(newest.table)) {
    const playedName = newest.rom?.split('/').at(-1) ?? newest.table.recordNameAt(newest.position);
    if (playedName === name) return newest;
  }
  return tables.flatMap((table) => nameFinder(table)(name).map((position) => ({ table, position })))[0];
}
