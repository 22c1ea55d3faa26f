import { basename } from 'node:path';
import { folderNames, isAmong } from './folder-names.ts';
import { type Disks, findGamesFolder, gamesFolderNames, onBoard } from './games-folders.ts';
import type { LoadedCore } from './loaded-core.ts';

export const EVERY_CORE = '*';

export interface GamesFolder {
  /** The name that it was looked for by, in that letter case. */
  name: string;
  path: string;
}

export interface CoreFolders {
  /** The names of the folders that should have a view now. None while the core is not loaded. */
  wanted: string[];
  /** Those of them that exist. */
  folders: GamesFolder[];
  /** Shares that gave no answer, and may have more. */
  silent: ReadonlySet<string>;
}

/**
 * Finds the games folders that a MisterCore is about, whether or not another manifest has the better claim to them.
 * `remembered` names those whose views must stay, whatever is loaded.
 */
export async function findCoreFolders(
  { core, games, when }: { core: string; games?: string; when: 'loaded' | 'always' },
  loaded: LoadedCore,
  disks: Disks,
  remembered: string[] = [],
): Promise<CoreFolders> {
  let wanted = folderNames(core);
  if (core === EVERY_CORE) {
    const inUse = await namesInUse(loaded, disks);
    const others = when === 'always' ? await gamesFolderNames(disks) : remembered;
    wanted = [...inUse];
    for (const name of others) if (!isAmong(name, wanted)) wanted.push(name);
  } else if (when === 'loaded') {
    // The disks are asked last, so that a manifest whose core is not loaded touches none.
    const named = folderNames(loaded.name);
    const isOwn = named.length > 0 && wanted.some((name) => isAmong(name, folderNames(loaded.own)));
    const inUse = wanted.some((name) => isAmong(name, named)) || !isOwn ? named : await namesInUse(loaded, disks);
    wanted = wanted.filter((name) => isAmong(name, inUse) || isAmong(basename(games ?? name), remembered));
  }
  if (games === undefined) return { wanted, silent: disks.silent, folders: await findAll(wanted, disks) };
  const path = onBoard(games, disks.misterRoot);
  const isThere = wanted.length > 0 && (await disks.isFolder(path));
  return { wanted, silent: disks.silent, folders: isThere ? [{ name: wanted[0]!, path }] : [] };
}

/** The MiSTer does not say whether a set shares its core's folder (`same_dir`). A set with no folder is assumed to. */
async function namesInUse({ name, own }: LoadedCore, disks: Disks): Promise<string[]> {
  const names = folderNames(name);
  if (names.length === 0 || (await findAll(names, disks)).length > 0) return names;
  return (await findAll(folderNames(own), disks)).length > 0 ? folderNames(own) : names;
}

async function findAll(names: string[], disks: Disks): Promise<GamesFolder[]> {
  const paths = await Promise.all(names.map((name) => findGamesFolder(name, disks)));
  return names.flatMap((name, at) => (paths[at] ? [{ name, path: paths[at] }] : []));
}
