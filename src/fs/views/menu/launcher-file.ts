// A launcher as a file of the menu.
import fs from 'node:fs';
import { promisify } from 'node:util';
import { fsPath } from '../../../base/bytes.ts';
import type { Paths } from '../../../base/paths.ts';
import { LONGEST_MGL } from '../../../mister/mgl.ts';
import type { GameRef } from '../all-games/game-table.ts';
import { isArcade, mglOf, realPathOf } from '../all-games/launchers.ts';
import type { Attributes, Awaitable, RealFile, VirtualFile } from '../view.ts';

/**
 * The MiSTer stats every file of a listing, and what an `.mgl` says may depend on what is in a zip. So all have one
 * size, and are filled up with spaces.
 */
export function launcherAttributes(game: GameRef, mtime: bigint): Awaitable<Attributes | undefined> {
  const file: Attributes = { type: 'file', mode: 0o444, size: LONGEST_MGL, mtime };
  if (!isArcade(game.table)) return file;
  const shown = (stats: fs.BigIntStats | undefined): Attributes | undefined =>
    stats && { ...file, size: Number(stats.size), mtime: stats.mtimeNs };
  const real = fsPath(realPathOf(game));
  if (game.table.mayHang) return fs.promises.stat(real, { bigint: true }).then(shown);
  return shown(fs.statSync(real, { bigint: true, throwIfNoEntry: false }));
}

export async function openLauncher(paths: Paths, game: GameRef): Promise<RealFile | VirtualFile> {
  if (isArcade(game.table)) {
    const fd = await promisify(fs.open)(fsPath(realPathOf(game)), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    return { fd, share: game.table.mayHang ? game.table.spec.source : undefined };
  }
  const text = Buffer.alloc(LONGEST_MGL, ' ');
  (await mglOf(paths, game)).copy(text);
  return { read: (buffer, position) => text.subarray(position).copy(buffer) };
}
