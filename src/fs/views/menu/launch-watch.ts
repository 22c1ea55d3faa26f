// To start a launcher, the MiSTer's program starts itself again with the launcher's path as its last argument. That
// tells a launch from a copy or a look with certainty.
import { basename } from 'node:path';
import { playerFinder } from '../../../mister/players.ts';
import { argumentsOf } from '../../../mister/processes.ts';
import type { GameRef, GameTable } from '../all-games/game-table.ts';
import { isArcade } from '../all-games/launchers.ts';
import { listedFor, nameFinder } from '../all-games/table-marks.ts';

const OPENED_KEPT = 8;

export class LaunchWatch {
  readonly #misterRoot: string;
  readonly #mountName: string;
  /** The launchers that were opened last, by their paths in the menu, newest first. */
  #opened: { path: string; game: GameRef }[] = [];
  /** The process and the launcher of the last launch that was reported. */
  #reported = '';

  constructor(misterRoot: string, mountPath: string) {
    this.#misterRoot = misterRoot;
    this.#mountName = basename(mountPath);
  }

  opened(path: string, game: GameRef): void {
    this.#opened = [{ path, game }, ...this.#opened.filter((each) => each.path !== path)].slice(0, OPENED_KEPT);
  }

  /** The MiSTer opens a launcher several times, and its folder may change in between. */
  openedAt(path: string): GameRef | undefined {
    return this.#opened.find((each) => each.path === path)?.game;
  }

  hasOpenedBelow(folder: string): boolean {
    return this.#opened.some(({ path }) => path.startsWith(`${folder}/`));
  }

  /** The game that the MiSTer was started with, once: one of the menu's, or an arcade game from anywhere. */
  newLaunch(tables: GameTable[]): GameRef | undefined {
    // A new finder, since the program has a new process after each launch.
    for (const pid of playerFinder(this.#misterRoot)()) {
      const launcher = argumentsOf(pid).at(-1) ?? '';
      if (this.#reported === `${pid} ${launcher}`) continue;
      const game = this.#ownGame(launcher) ?? arcadeGame(tables, basename(launcher));
      if (!game) continue;
      this.#reported = `${pid} ${launcher}`;
      return game;
    }
    return undefined;
  }

  /** The card ignores letter case, so the menu's own folder may be spelled in any. */
  #ownGame(launcher: string): GameRef | undefined {
    const isIt = (path: string): boolean =>
      launcher.toLowerCase().endsWith(`/${this.#mountName}/${path}`.toLowerCase());
    return this.#opened.find(({ path }) => isIt(path))?.game;
  }
}

function arcadeGame(tables: GameTable[], name: string): GameRef | undefined {
  const table = /\.mra$/i.test(name) ? tables.find(isArcade) : undefined;
  const position = table && nameFinder(table)(name)[0];
  return table && position !== undefined ? { table, position: listedFor(table, position) } : undefined;
}
