import { basename, join } from 'node:path';
import type { CoreViewSpec } from '../../fs/views/mister/core-view.ts';
import type { Resource, ResourceOf } from '../../manifests/resource.ts';
import { type CoreSurvey, EVERY_CORE, type GamesFolder, surveyCore } from '../../mister/core-survey.ts';
import { folderNames, isAmong, sameName } from '../../mister/folder-names.ts';
import { onBoard } from '../../mister/games-folders.ts';
import { coreFiles, loadedCore, MENU } from '../../mister/loaded-core.ts';
import type { Kind, SpecFault } from '../kind.ts';
import { misterDisks } from '../machine/mister-disks.ts';
import type { Part } from '../part.ts';
import { mountPart } from '../parts/mount.ts';

type MisterCore = ResourceOf<'MisterCore'>;

export default {
  index: 'none',
  updated: 'never',
  references: [],
  mountPoint: () => undefined,
  mountOnce: false,
  add: { fieldFor: () => 'core', defaults: (name) => ({ core: name }) },

  check({ name, spec }, { resources }) {
    const faults: SpecFault[] = [];
    const fault = (key: string, message: string, remedy: string): unknown =>
      faults.push({ at: [key], message, remedy });
    if (sameName(spec.core, MENU)) fault('core', 'the menu has no games', 'Name a core, or use "*".');
    for (const key of ['games', 'collection'] as const) {
      if (spec.core !== EVERY_CORE || spec[key] === undefined) continue;
      fault(key, `every core can't have the same \`${key}\``, 'Give that core a manifest of its own.');
    }
    if (/^\.|\.zip|[*?"<>\\|]|[. ]$/i.test(spec.folder)) {
      const remedy = 'Use a name without a dot at either end, ".zip", or any of * ? " < > \\ |.';
      fault('folder', `the MiSTer's menu could not open a folder called "${spec.folder}"`, remedy);
    }
    const first = coresAmong(resources).find(
      (other) =>
        sameName(other.spec.core, spec.core) &&
        sameName(other.spec.folder, spec.folder) &&
        other.spec.games === spec.games,
    );
    if (first && first.name !== name) {
      fault('core', `MisterCore/${first.name} is for the same core`, 'Remove one, or give it another `folder`.');
    }
    return faults;
  },

  async survey({ spec }, machine) {
    const loaded = await machine.once('loaded core', () => loadedCore(machine.paths.misterRoot));
    return surveyCore(spec, loaded, misterDisks(machine));
  },

  expand(resource, { paths, resources }, survey) {
    const free = survey.folders.filter((folder) => !isTaken(folder, resource, coresAmong(resources)));
    return {
      parts: free.map((folder) => viewIn(folder, resource)),
      waiting: free.length > 0 ? undefined : waitingFor(resource, survey, paths.misterRoot),
      watch: coreFiles(paths.misterRoot),
    };
  },
} satisfies Kind<MisterCore, CoreSurvey>;

function coresAmong(resources: readonly Resource[]): MisterCore[] {
  return resources.filter((resource) => resource.kind === 'MisterCore');
}

/** A manifest that names a folder comes before one whose core merely uses it, and any comes before "*". */
function isTaken(folder: GamesFolder, { spec: { core } }: MisterCore, all: MisterCore[]): boolean {
  const named = all.map((other) => other.spec.core).filter((other) => !sameName(other, core) && other !== EVERY_CORE);
  if (core !== EVERY_CORE) return !sameName(core, folder.name) && isAmong(folder.name, named);
  return isAmong(folder.name, named.flatMap(folderNames));
}

function viewIn({ name, path }: GamesFolder, resource: MisterCore): Part {
  const { core, collection, folder, recursive, archives, ignore, refine, nameTags } = resource.spec;
  // A core's second folder, for its discs, keeps a collection of its own.
  const isMain = sameName(name, folderNames(core)[0]!);
  const view = { source: path, collection: (isMain && collection) || basename(path) };
  const spec: CoreViewSpec = { ...view, recursive, archives, ignore, refine, nameTags, serves: name.toLowerCase() };
  return mountPart(
    resource,
    { path: join(path, folder) },
    { program: 'mounts/mister-core', spec, readOnly: true },
    { key: spec.serves, keepFolder: true, within: path },
  );
}

function waitingFor({ spec }: MisterCore, { wanted, folders, silent }: CoreSurvey, misterRoot: string): string {
  if (wanted.length === 0) return spec.core === EVERY_CORE ? 'no core is loaded' : 'core not loaded';
  if (folders.length > 0) return `${folders[0]!.name} has a manifest of its own`;
  if (silent.size > 0) return `no answer from ${[...silent].join(' or ')}`;
  return spec.games ? `there is no folder ${onBoard(spec.games, misterRoot)}` : `${wanted[0]} has no games folder`;
}
