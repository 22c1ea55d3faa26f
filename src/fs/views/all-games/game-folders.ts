// Finds every games folder of this machine. Each is read with the settings of its own view, so that both agree on its
// games and share what is stored about them.
import fs from 'node:fs/promises';
import { basename } from 'node:path';
import { fsPath } from '../../../base/bytes.ts';
import type { MisterCoreSpec, Specs } from '../../../base/generated/specs.ts';
import type { Paths } from '../../../base/paths.ts';
import { ARCADE, SYSTEMS } from '../../../indexers/games/system-table.ts';
import { EVERY_CORE } from '../../../mister/core-folders.ts';
import { folderNames, isAmong, sameName } from '../../../mister/folder-names.ts';
import { type Disks, findGamesFolder, onBoard } from '../../../mister/games-folders.ts';
import { localDisks } from '../../../mister/local-disks.ts';
import { sameCollection } from '../../../store/facets/keys.ts';
import { readInventory } from '../../../store/inventory.ts';
import type { FacetViewSpec } from '../facets/spec.ts';
import { coreViewSpec } from '../mister/core-spec.ts';

/** The settings of a folder that no MisterCore covers. */
const UNDECLARED_CORE: MisterCoreSpec = {
  core: EVERY_CORE,
  folder: '',
  when: 'loaded',
  nameTags: true,
  recursive: true,
  archives: false,
  ignore: [],
  writable: false,
  refine: true,
};

/** The Arcade Organizer fills `_Organized` with tens of thousands of links to the same games. */
const UNDECLARED_ARCADE: MisterCoreSpec = { ...UNDECLARED_CORE, ignore: ['_Organized', '/cores', '/mame', '/hbmame'] };

/** The folders of a MiSTer's systems, and then those of the FacetViews. */
export async function allGameFolders(paths: Paths): Promise<FacetViewSpec[]> {
  const { resources } = readInventory(paths);
  const declared = <Kind extends keyof Specs>(kind: Kind): Specs[Kind][] =>
    resources.flatMap((record) => (record.kind === kind && !record.leaving ? [record.spec as Specs[Kind]] : []));
  const importedInto = (collection: string): string[] =>
    declared('FacetImport').flatMap((spec) => (sameCollection(spec.collection, collection) ? (spec.file ?? []) : []));

  const folders: FacetViewSpec[] = await boardFolders(declared('MisterCore'), paths.misterRoot, importedInto);
  for (const { mount, ...spec } of declared('FacetView')) {
    // Only its own worker can read a folder that a view covers.
    if (mount.path === spec.source || folders.some(({ source }) => source === spec.source)) continue;
    const collection = spec.collection ?? (basename(spec.source) || 'root');
    folders.push({ ...spec, collection, importedFiles: spec.metadata && importedInto(collection) });
  }
  return folders;
}

async function boardFolders(
  cores: MisterCoreSpec[],
  misterRoot: string,
  importedInto: (collection: string) => string[],
): Promise<FacetViewSpec[]> {
  const disks = disksListedOnce(misterRoot);
  const names = SYSTEMS.map(({ folder }) => folder);
  for (const name of cores.flatMap(({ core }) => (core === EVERY_CORE ? [] : folderNames(core)))) {
    if (!isAmong(name, names)) names.push(name);
  }
  const folders: FacetViewSpec[] = [];
  for (const name of names) {
    const core = coreOfFolder(name, cores);
    const given = core.games === undefined ? undefined : onBoard(core.games, misterRoot);
    const path = given ?? (await findGamesFolder(name, disks));
    if (path === undefined || folders.some(({ source }) => source === path)) continue;
    if (given === undefined || (await disks.isFolder(given))) {
      folders.push(coreViewSpec(core, { name, path }, misterRoot, importedInto));
    }
  }
  return folders;
}

/** A core with the folder's name comes first, then one that only uses the folder, and last "*". */
function coreOfFolder(name: string, cores: MisterCoreSpec[]): MisterCoreSpec {
  const named =
    cores.find(({ core }) => sameName(core, name)) ?? cores.find(({ core }) => isAmong(name, folderNames(core)));
  if (named) return named;
  if (name === ARCADE.folder) return UNDECLARED_ARCADE;
  return cores.find(({ core }) => core === EVERY_CORE) ?? UNDECLARED_CORE;
}

/** Each of some seventy systems is looked for in the same few folders. A share that hangs blocks no other call. */
function disksListedOnce(misterRoot: string): Disks {
  const listings = new Map<string, Promise<string[]>>();
  return {
    ...localDisks(misterRoot),
    namesIn(folder) {
      const names = listings.get(folder) ?? fs.readdir(fsPath(folder)).catch(() => []);
      listings.set(folder, names);
      return names;
    },
  };
}
