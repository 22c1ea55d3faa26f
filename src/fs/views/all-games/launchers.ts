// The files that make a MiSTer start a game: an `.mgl` that Alcove writes, or an arcade game's own `.mra`.
import fs from 'node:fs/promises';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import { isDisc, isZip } from '../../../indexers/games/file-roles.ts';
import { gameTest } from '../../../indexers/games/side-files.ts';
import type { Slot, System } from '../../../indexers/games/system.ts';
import { ARCADE } from '../../../indexers/games/system-table.ts';
import { slotFor } from '../../../indexers/games/systems.ts';
import { backgroundReader } from '../../../mister/background-reads.ts';
import { mglFile } from '../../../mister/mgl.ts';
import { gameKey } from '../../../store/facets/game-names.ts';
import type { GameRef, GameTable } from './game-table.ts';

export function isArcade(table: GameTable): boolean {
  return table.system === ARCADE;
}

/** The real path of a game's file or folder. */
export function realPathOf({ table, position }: GameRef): string {
  return `${table.spec.source}/${table.pathAt(position)}`;
}

/** Whether a launcher can be made, as far as the names tell. */
export function hasLauncher(table: GameTable, position: number): boolean {
  const { system } = table;
  if (isArcade(table)) return true;
  if (!system || system.slots.length === 0) return false;
  const startsWith = table.folders.get(position);
  if (startsWith !== undefined) return startsWith !== '';
  const path = table.pathAt(position);
  return isZip(path) || slotFor(system, path) !== undefined;
}

/** The `.mgl` of a game that is not an arcade game. It names the real file, so the game gets its usual saves and BIOS. */
export async function mglOf(paths: Paths, game: GameRef): Promise<Buffer> {
  const { system, spec } = game.table;
  const start = system && (await startOf(paths, system, game));
  if (!start) {
    const title = game.table.titleAt(game.position);
    throw new AlcoveError('refused', `no launcher can start ${title} on the ${game.table.systemTitle} core`, {
      remedy: "Load the core, and pick the game in the core's own menu.",
    });
  }
  return mglFile(system, start.slot, `${spec.source}/${start.path}`);
}

async function startOf(paths: Paths, system: System, game: GameRef): Promise<{ slot: Slot; path: string } | undefined> {
  const { table, position } = game;
  const startsWith = table.folders.get(position);
  if (startsWith !== undefined) {
    // A Neo Geo set is loaded by its folder, through the slot that takes it zipped.
    const slot = slotFor(system, startsWith === table.pathAt(position) ? '.zip' : startsWith);
    return slot && { slot, path: startsWith };
  }
  let path = table.pathAt(position);
  if (isZip(path) && !slotFor(system, path)) path += `/${game.rom ?? (await romInZip(paths, system, game))}`;
  const slot = slotFor(system, path);
  return slot && { slot, path };
}

/** Of the members that the core takes: a disc, else the one with the zip's name, else the first. Empty if there is none. */
async function romInZip(paths: Paths, system: System, game: GameRef): Promise<string> {
  const { zipMembers } = await import('../../../indexers/archives/zip.ts');
  const zip = game.table.pathAt(game.position);
  const isGame = gameTest(system);
  const roms: string[] = [];
  (await backgroundReader(paths, game.table.spec))(zip);
  const file = await fs.open(fsPath(realPathOf(game)), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    for await (const { type, path } of zipMembers(file)) {
      const isHidden = /(^|\/)(\.|__MACOSX\/)/.test(path);
      if (type === 'file' && !isHidden && isGame(path) && slotFor(system, path)) roms.push(path);
    }
  } finally {
    await file.close();
  }
  roms.sort();
  return roms.find(isDisc) ?? roms.find((rom) => gameKey(rom) === gameKey(zip)) ?? roms[0] ?? '';
}
