// Reads manifests, and makes the checks that need the kinds or the other resources of this machine.
import { isWithin } from '../../base/bytes.ts';
import { AlcoveError, type Problem } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { sleepSync } from '../../base/sleep-sync.ts';
import { manifestPath } from '../../manifests/folder.ts';
import {
  type Declaration,
  isUpToDate,
  lastChangeOf,
  loadManifests,
  type LoadOptions,
  locateFault,
  type Manifests,
} from '../../manifests/load.ts';
import { absentSubmodule } from '../../manifests/submodules.ts';
import { listIndexes } from '../../store/indexes.ts';
import { type Inventory, readInventory } from '../../store/inventory.ts';
import type { DeclaredResources } from '../kind.ts';
import { readSources } from '../watch/source-status.ts';
import type { Declared } from './admit.ts';
import { kindOf, traitsOf } from './expand.ts';
import { recordsOf } from './records.ts';

/** While an editor saves a file, the file may be missing or empty for about this long. */
const SAVE_TIME_MS = 250;
const MAX_REREADS = 20;

export interface ReadOptions extends LoadOptions {
  /** What to call the source, if not by its path. */
  source?: string;
}

/** `declared` may be applied only if there are no `problems`. */
export interface CheckedManifests extends Manifests {
  declared: Declared;
}

export function readDeclared(paths: Paths, path: string, options: ReadOptions = {}): CheckedManifests {
  const manifests = loadManifests(path, paths, options);
  const { declarations, problems } = manifests;
  const inventory = readInventory(paths);
  const declared: Declared = {
    source: options.source ?? manifests.path,
    link: options.source === undefined && path !== manifests.path ? path : undefined,
    resources: declarations.map(({ resource }) => resource),
    warnings: manifests.warnings,
    refresh() {
      const current = currentManifests(paths, path, options, { ...manifests, declared }, inventory);
      return current.declared === declared ? this : { ...this, ...current.declared };
    },
  };
  const mayPrune = options.source === undefined && dropsResources(declared, inventory);
  declared.absentSubmodule = mayPrune ? absentSubmodule(manifests.path) : undefined;

  const areDocumentsValid = problems.length === 0;
  const declaredResources = declaredResourcesWith(paths, declared, inventory);
  for (const declaration of declarations) {
    const { resource } = declaration;
    for (const fault of kindOf(resource).check?.(resource, declaredResources) ?? []) {
      // The resource that seems to be missing may be in one of the invalid documents.
      if (fault.dangling && !areDocumentsValid) continue;
      problems.push(locateFault(declaration.document, { ...fault, at: ['spec', ...fault.at] }));
    }
  }
  problems.push(...overlappingMounts(declarations));
  problems.sort(byPosition);
  return { ...manifests, declared };
}

/**
 * The manifests that `-f` or its default names. If there are none, that is a problem, unless `force` asks to prune what
 * they declared.
 */
export function chosenManifests(
  paths: Paths,
  file: string | undefined,
  force = false,
  { cwd, ...options }: LoadOptions & { cwd?: string } = {},
): CheckedManifests {
  const manifests = readDeclared(paths, manifestPath(paths, file, cwd), options);
  if (manifests.found !== 'nothing' || manifests.problems.length > 0) return manifests;
  if (Object.hasOwn(readInventory(paths).sources, manifests.path)) {
    const remedy = 'Nothing was pruned; `apply --force` removes what it declared.';
    if (!force) manifests.problems.push(noManifestsAt(manifests.path, remedy));
    return manifests;
  }
  const repositories = file === undefined ? gitSources(paths) : [];
  if (repositories.length > 0) manifests.problems.push(managedByGit(repositories));
  else
    manifests.problems.push(noManifestsAt(manifests.path, '`alcove init` writes some, and -f names another folder.'));
  return manifests;
}

/** The repositories that `watch --git` has applied on this machine, or is about to, by their names as sources. */
export function gitSources(paths: Paths): string[] {
  return readSources(paths)
    .map(({ source }) => source)
    .filter((source) => source.startsWith('git '));
}

export function managedByGit(repositories: string[]): Problem {
  return {
    code: 'refused',
    message: `this machine gets its manifests from ${repositories.join(' and ')}`,
    remedy: 'Edit them in the repository, and push: `alcove watch --git` applies them. -f names a folder of your own.',
  };
}

function noManifestsAt(path: string, remedy?: string): Problem {
  return { code: 'not-found', message: `there are no manifests at ${path}`, remedy };
}

/** Gives `first` if its files have not changed, and otherwise reads them again. `inventory` is as it was at that time. */
function currentManifests(
  paths: Paths,
  path: string,
  { source, memo }: ReadOptions,
  first: CheckedManifests,
  inventory: Inventory,
): CheckedManifests {
  let manifests = first;
  for (let rereads = 0; rereads <= MAX_REREADS; rereads++) {
    const wouldPrune = dropsResources(manifests.declared, rereads === 0 ? inventory : readInventory(paths));
    if (wouldPrune) waitForEditors(manifests);
    // A reading that has only just been made needs no second look, unless it may have caught an editor while saving.
    const isCurrent = (rereads > 0 && !wouldPrune) || isUpToDate(path, manifests);
    if (isCurrent && manifests.problems.length === 0) return manifests;

    manifests = readDeclared(paths, path, { source, memo });
    if (manifests.found === 'nothing' && first.found !== 'nothing') throw AlcoveError.from(noManifestsAt(path));
    if (manifests.problems[0]) throw AlcoveError.from(manifests.problems[0]);
  }
  throw new AlcoveError('refused', `the manifests at ${path} keep changing, so nothing was applied`);
}

/** Whether the inventory has a resource of this source that is now neither declared nor renamed. */
function dropsResources({ source, resources }: Declared, inventory: Inventory): boolean {
  const kept = new Set(resources.map(labelOf));
  for (const { kind, renamedFrom } of resources) if (renamedFrom) kept.add(labelOf({ kind, name: renamedFrom }));
  return inventory.resources.some(
    (record) => record.source === source && !record.leaving && !kept.has(labelOf(record)),
  );
}

/** If a manifest has only just changed, gives the program that changed it time to finish. */
function waitForEditors(manifests: Manifests): void {
  const age = Date.now() - lastChangeOf(manifests);
  // On a share whose clock is ahead, the age is negative.
  const pause = Math.min(SAVE_TIME_MS - age, SAVE_TIME_MS);
  if (pause > 0) sleepSync(pause);
}

/** The resources of this machine as they would be after `declared` was applied. */
export function declaredResourcesWith(
  paths: Paths,
  { source, resources, partial }: Declared,
  inventory = readInventory(paths),
): DeclaredResources {
  const labels = new Set(resources.map(labelOf));
  const others = recordsOf(inventory).filter(
    (record) => (partial || record.source !== source) && !record.leaving && !labels.has(labelOf(record)),
  );
  let orphans: DeclaredResources['orphans'];
  return {
    paths,
    resources: [...resources, ...others],
    get orphans() {
      orphans ??= listIndexes(paths, () => undefined).filter((stored) => traitsOf(stored).index === 'irreplaceable');
      return orphans;
    },
  };
}

function overlappingMounts(declarations: Declaration[]): Problem[] {
  const mounts = declarations.flatMap((declaration) => {
    const path = kindOf(declaration.resource).mountPoint(declaration.resource);
    // NUL sorts first, so the paths inside a folder come right after it.
    return path === undefined ? [] : { declaration, path, sortKey: path.replaceAll('/', '\0') };
  });
  mounts.sort((a, b) => compareText(a.sortKey, b.sortKey));

  const problems: Problem[] = [];
  let outer: (typeof mounts)[number] | undefined;
  for (const mount of mounts) {
    if (!outer || !isWithin(mount.path, outer.path)) {
      outer = mount;
      continue;
    }
    const relation = mount.path === outer.path ? 'is already' : 'lies inside';
    const message = `${mount.path} ${relation} the mount point of ${labelOf(outer.declaration.resource)}`;
    const remedy = 'Give each mount a folder of its own.';
    problems.push(locateFault(mount.declaration.document, { at: ['spec', 'mount'], message, remedy }));
  }
  return problems;
}

function byPosition({ position: a }: Problem, { position: b }: Problem): number {
  const byFile = compareText(a?.file ?? '', b?.file ?? '');
  return byFile || (a?.line ?? 0) - (b?.line ?? 0) || (a?.column ?? 0) - (b?.column ?? 0);
}

function compareText(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}
