import { basename } from 'node:path';
import { nearest } from '../base/suggest.ts';
import { SYSTEMS } from '../indexers/games/system-table.ts';
import { isAmong } from './folder-names.ts';
import { type Disks, findGamesFolder, gamesFolderNames } from './games-folders.ts';

const UNKNOWN = 'no core or games folder is called';

/** Says what is wrong with a core's name, if the table of systems lacks it and no disk has a folder for it. */
export async function doubtAboutCore(core: string, hasOwnFolder: boolean, disks: Disks): Promise<string | undefined> {
  const known = SYSTEMS.flatMap((system) => [system.folder, system.core ?? system.folder]);
  if (isAmong(core, known) || (await findGamesFolder(core, disks)) || disks.silent.size > 0) return undefined;
  // People also write the name of the core's file, or of the machine.
  const meant = new Map(known.map((name) => [name, name]));
  for (const { folder, core: own = folder, title, rbf } of SYSTEMS) {
    for (const alias of [title, basename(rbf)]) if (alias && !meant.has(alias)) meant.set(alias, own);
  }
  for (const name of await gamesFolderNames(disks)) if (!meant.has(name)) meant.set(name, name);
  const near = meant.get(nearest(core, meant.keys()) ?? '');
  // With `games`, a core that the table lacks needs no folder of its name.
  if (near === undefined) return hasOwnFolder ? undefined : `${UNKNOWN} "${core}"`;
  return `${UNKNOWN} "${core}". Did you mean "${near}"?`;
}

/** That doubt, if a MisterCore's reason to wait ends with it. Unlike the rest, it does not change with the loaded core. */
export function doubtIn(reason: string): string | undefined {
  const at = reason.indexOf(UNKNOWN);
  return at < 0 ? undefined : reason.slice(at);
}
