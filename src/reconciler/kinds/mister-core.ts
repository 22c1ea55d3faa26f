import { join } from 'node:path';
import { groupBy } from '../../base/group-by.ts';
import { isInCoreBrowser } from '../../fs/views/facets/core-browser.ts';
import { coreViewSpec } from '../../fs/views/mister/core-spec.ts';
import type { ResourceOf } from '../../manifests/resource.ts';
import { type CoreFolders, EVERY_CORE, type GamesFolder, findCoreFolders } from '../../mister/core-folders.ts';
import { doubtAboutCore } from '../../mister/core-names.ts';
import { folderNames, isAmong, sameName } from '../../mister/folder-names.ts';
import { onBoard } from '../../mister/games-folders.ts';
import { coreFiles, loadedCore, MENU } from '../../mister/loaded-core.ts';
import { foldersOfViews, rememberedPaths } from '../../mister/remembered-images.ts';
import { filesImportedInto } from '../desired/collections.ts';
import { perResourceList } from '../desired/lookups.ts';
import type { DeclaredResources, Kind, SpecFault } from '../kind.ts';
import { misterDisks } from '../machine/mister-disks.ts';
import type { Part } from '../part.ts';
import { mountPart } from '../parts/mount.ts';

type MisterCore = ResourceOf<'MisterCore'>;

interface Survey extends CoreFolders {
  /** Set if the core's name seems to be mistyped. */
  doubt?: string;
}

const declaredCores = perResourceList(({ resources }) => {
  const all = resources.filter((resource) => resource.kind === 'MisterCore');
  return { all, byView: groupBy(all, ({ spec }) => viewKey(spec)) };
});

export default {
  index: 'none',
  updated: 'never',
  references: [],
  mountPoint: () => undefined,
  mountOnce: false,
  add: { fieldFor: () => 'core', defaults: (name) => ({ core: name }) },

  check({ name, spec }, declaredResources) {
    const faults: SpecFault[] = [];
    if (sameName(spec.core, MENU)) {
      faults.push({ at: ['core'], message: 'the menu has no games', remedy: 'Name a core, or use "*".' });
    }
    for (const key of ['games', 'collection'] as const) {
      if (spec.core !== EVERY_CORE || spec[key] === undefined) continue;
      const message = `every core can't have the same \`${key}\``;
      faults.push({ at: [key], message, remedy: 'Give that core a manifest of its own.' });
    }
    if (/^\.|\.zip|[*?"<>\\|]|[. ]$/i.test(spec.folder)) {
      const message = `the MiSTer's menu could not open a folder called "${spec.folder}"`;
      const remedy = 'Use a name without a dot at either end, ".zip", or any of * ? " < > \\ |.';
      faults.push({ at: ['folder'], message, remedy });
    }
    const first = declaredCores(declaredResources).byView.get(viewKey(spec))?.[0];
    if (first && first.name !== name) {
      const message = `MisterCore/${first.name} is for the same core`;
      faults.push({ at: ['core'], message, remedy: 'Remove one, or give it another `folder`.' });
    }
    return faults;
  },

  async survey({ spec }, machine) {
    const loaded = await machine.once('loaded core', () => loadedCore(machine.paths.misterRoot));
    const disks = misterDisks(machine);
    const images = machine.once('remembered images', () => rememberedPaths(machine.paths.misterRoot));
    const found = await findCoreFolders(spec, loaded, disks, foldersOfViews(images, spec.folder));
    if (found.folders.length > 0 || spec.core === EVERY_CORE) return found;
    return { ...found, doubt: await doubtAboutCore(spec.core, spec.games !== undefined, disks) };
  },

  expand(resource, declaredResources, survey) {
    const { paths } = declaredResources;
    const { all } = declaredCores(declaredResources);
    const free = survey.folders.filter((folder) => !isTaken(folder, resource, all));
    return {
      parts: free.map((folder) => viewIn(folder, resource, declaredResources)),
      waiting: free.length > 0 ? undefined : waitingFor(resource, survey, paths.misterRoot),
      watch: coreFiles(paths.misterRoot),
    };
  },
} satisfies Kind<MisterCore, Survey>;

/** Two manifests with the same key would mount on the same folder. The card ignores letter case. */
function viewKey({ core, folder, games }: MisterCore['spec']): string {
  return JSON.stringify([core.toLowerCase(), folder.toLowerCase(), games]);
}

/**
 * Whether another manifest has the better claim to a games folder. The best claim is that of a core with the folder's
 * name, then that of a core that only uses the folder, and last that of "*".
 */
function isTaken(folder: GamesFolder, { spec: { core } }: MisterCore, all: MisterCore[]): boolean {
  const named = all.map((other) => other.spec.core).filter((other) => !sameName(other, core) && other !== EVERY_CORE);
  if (core !== EVERY_CORE) return !sameName(core, folder.name) && isAmong(folder.name, named);
  return isAmong(folder.name, named.flatMap(folderNames));
}

function viewIn(games: GamesFolder, resource: MisterCore, declaredResources: DeclaredResources): Part {
  const { path } = games;
  const { folder } = resource.spec;
  const importedInto = (collection: string): string[] => filesImportedInto(collection, declaredResources);
  const spec = coreViewSpec(resource.spec, games, declaredResources.paths.misterRoot, importedInto);
  return mountPart(
    resource,
    // The main menu lists only the folders that start with `_`.
    { path: join(path, isInCoreBrowser(path) && !folder.startsWith('_') ? `_${folder}` : folder) },
    { program: 'mounts/mister-core', spec, readOnly: !spec.writable },
    { key: spec.serves, keepFolder: true, within: path },
  );
}

function waitingFor({ spec }: MisterCore, { wanted, folders, silent, doubt }: Survey, misterRoot: string): string {
  if (doubt && wanted.length === 0) return `core not loaded, and ${doubt}`;
  if (doubt && !spec.games) return `${spec.core} has no games folder, and ${doubt}`;
  if (wanted.length === 0) return spec.core === EVERY_CORE ? 'no core is loaded' : 'core not loaded';
  if (folders[0]) return `${folders[0].name} has a manifest of its own`;
  if (silent.size > 0) return `no answer from ${[...silent].join(' or ')}`;
  return spec.games ? `there is no folder ${onBoard(spec.games, misterRoot)}` : `${wanted[0]} has no games folder`;
}
