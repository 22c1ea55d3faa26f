import { dirname } from 'node:path';
import type { GameFolder } from './source-tree.ts';
import type { System } from './system.ts';

/** The file of this name that a core would find for a game in `folder`, such as the BIOS of the game's region. */
export function besideFile(
  root: GameFolder,
  system: System | undefined,
  folder: GameFolder,
  name: string,
): { folder: GameFolder; name: string } | undefined {
  const wanted = name.toLowerCase();
  const parent =
    system?.inParent?.includes(wanted) && folder !== root ? folderAt(root, dirname(folder.path)) : undefined;
  for (const each of parent ? [folder, parent] : [folder]) {
    const found = each.names.files.find((file) => file.length === wanted.length && file.toLowerCase() === wanted);
    if (found !== undefined) return { folder: each, name: found };
  }
  return undefined;
}

/** `path` is from the games folder, which is itself `.`. */
export function folderAt(root: GameFolder, path: string): GameFolder | undefined {
  let folder: GameFolder | undefined = root;
  for (const name of path === '.' ? [] : path.split('/')) folder = folder?.folders.get(name);
  return folder;
}
