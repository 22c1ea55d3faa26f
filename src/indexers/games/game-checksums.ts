// What a game holds, from the store where its file has not changed since it was read.
import fs from 'node:fs/promises';
import { fsPath } from '../../base/bytes.ts';
import type { Checksum, ChecksumTable, StoredChecksum } from '../../store/facets/checksums.ts';
import { isDisc } from './file-roles.ts';
import { type Game, pathOf, wholeFolderOf } from './library.ts';
import type { RomFile } from './rom-checksum.ts';
import { realPathIn } from './source-tree.ts';

/** The file to read for a game's checksum. A disc or a folder has none. */
export function romFileOf(game: Game): RomFile | undefined {
  if (wholeFolderOf(game) || isDisc(game.name)) return undefined;
  return { real: realPathIn(game.folder, game.packed?.zip ?? game.name), member: game.packed?.member };
}

/** The stored checksum, if the file still has the size and time that it had then. It costs a stat, and opens nothing. */
export async function currentChecksum(table: ChecksumTable, game: Game): Promise<StoredChecksum | undefined> {
  const stored = table.get(pathOf(game));
  const rom = stored && romFileOf(game);
  if (!rom) return undefined;
  const now = await fs.stat(fsPath(rom.real)).catch(() => undefined);
  return now?.size === stored.file.size && now.mtimeMs === stored.file.mtimeMs ? stored : undefined;
}

/**
 * A game's checksum, read now unless the table has it. It stores nothing. Undefined for a disc, a folder, and a file that
 * is empty, very large or can't be read. `onOpen` is told the file's path in the games folder before it is opened.
 */
export async function checksumNow(
  table: ChecksumTable,
  game: Game,
  onOpen?: (path: string) => void,
): Promise<Checksum | undefined> {
  const rom = romFileOf(game);
  if (!rom) return undefined;
  let checksum = await currentChecksum(table, game);
  if (!checksum) {
    const { readChecksum } = await import('./rom-checksum.ts');
    onOpen?.(filePathOf(game));
    checksum = await readChecksum(rom).catch(() => undefined);
  }
  return checksum?.size ? checksum : undefined;
}

/** The path, from the games folder, of the file that holds a game: the game itself, or its zip. */
export function filePathOf(game: Game): string {
  return pathOf({ ...game, name: game.packed?.zip ?? game.name, packed: undefined });
}
