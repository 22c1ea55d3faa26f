// From the file that was opened to the game that is played.
import { readContainer } from '../../../indexers/games/containers.ts';
import { filePathOf } from '../../../indexers/games/game-checksums.ts';
import { isZip } from '../../../indexers/games/file-roles.ts';
import { type Game, gameAt } from '../../../indexers/games/library.ts';
import { gameTest } from '../../../indexers/games/side-files.ts';
import { realPathIn } from '../../../indexers/games/source-tree.ts';
import { slotFor } from '../../../indexers/games/systems.ts';
import { romAt, romInLog } from '../../../mister/zip-reads.ts';
import type { Library } from '../facets/library.ts';
import type { Play } from '../facets/marks-keeper.ts';

/** For a zip whose ROMs are shown one by one, it is the first of them. */
export function gameOfFile(games: readonly Game[], path: string): Game | undefined {
  const game = gameAt(games, path);
  return game || !isZip(path) ? game : games.find((each) => each.packed && filePathOf(each) === path);
}

interface Clues {
  /** Where the MiSTer read the zip. */
  positions: number[];
  misterRoot: string;
  /** Is called before the zip is opened. */
  onOpen: () => void;
}

/** What was played from the zip at `path`, which holds or is `game`. If the ROM can't be told, it is the zip, if that is a game. */
export async function playFromZip(
  { system, games }: Library,
  game: Game,
  path: string,
  { positions, misterRoot, onOpen }: Clues,
): Promise<Play | undefined> {
  if (filePathOf(game) !== path || (!game.packed && system && slotFor(system, path))) return { game };
  const zip = game.packed?.zip ?? game.name;
  const container = game.folder.containers.get(zip) ?? (await readContainer(realPathIn(game.folder, zip), zip, onOpen));
  const isGame = gameTest(system);
  const roms = container?.roms.filter((member) => isGame(member.path)) ?? [];
  const rom = roms.length > 1 ? (romAt(roms, positions) ?? romInLog(roms, path, misterRoot)) : undefined;
  if (!game.packed) return { game, rom: rom?.path };
  const played = rom && gameAt(games, `${path}/${rom.path}`);
  return played && { game: played };
}
