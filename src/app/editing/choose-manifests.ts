// Which manifests an operation works on. The choice is harder than `-f` alone, because one machine may get its
// resources from several folders, and from repositories that must not be edited here.
import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, type Problem } from '../../base/error.ts';
import { shellWord } from '../../base/quoting.ts';
import { labelOf, type Selectable, selects } from '../../base/resource-ref.ts';
import { manifestPath } from '../../manifests/folder.ts';
import { loadManifests, type Manifests } from '../../manifests/load.ts';
import { openMemo } from '../../manifests/memo.ts';
import { sourceBehind } from '../../reconciler/desired/admit.ts';
import { chosenManifests, gitSources, managedByGit } from '../../reconciler/desired/declare.ts';
import { selectable } from '../../reconciler/pass/targets.ts';
import { type Inventory, readInventory } from '../../store/inventory.ts';
import type { OperationContext } from '../operation.ts';

/**
 * The folder or file for new manifests. On a machine that `watch --git` runs, it refuses to start a second set of
 * manifests, or to write to a clone of the repository, unless `-f` asks for that.
 */
export function pathForNewManifests({ paths, cwd, emit }: OperationContext, file: string | undefined): string {
  const path = manifestPath(paths, file, cwd);
  const manifests = loadManifests(path, paths, { memo: openMemo(paths) });
  const inventory = readInventory(paths);
  refuseMissingManifests(path, manifests, inventory);
  const repositories = file === undefined ? gitSources(paths) : [];
  if (repositories.length === 0) return path;

  const { resources, sources } = inventory;
  if (Object.hasOwn(sources, manifests.path)) return path;
  const fromGit = new Set(resources.filter(({ source }) => repositories.includes(source)).map(labelOf));
  const isClone = manifests.declarations.some(({ resource }) => fromGit.has(labelOf(resource)));
  const problem = managedByGit(repositories);
  if (fromGit.size > 0 && (manifests.texts.size === 0 || isClone)) throw AlcoveError.from(problem);
  // Either the user has written local manifests on purpose, or no commit is in force yet, perhaps for want of this resource.
  emit({ type: 'warning', text: `${problem.message}, and this goes into a separate set at ${manifests.path}` });
  return path;
}

/**
 * If applied manifests have gone missing or declare nothing now, `apply` prunes nothing. One new manifest in their place
 * would end that guard, and all that they declared would be pruned.
 */
function refuseMissingManifests(path: string, manifests: Manifests, inventory: Inventory): void {
  const isInvalid = manifests.found !== 'nothing' && manifests.problems.length > 0;
  if (manifests.declarations.length > 0 || isInvalid) return;
  const sources = [manifests.path, sourceBehind(inventory, path)];
  const applied = inventory.resources.find(({ source, leaving }) => sources.includes(source) && !leaving);
  if (!applied) return;
  throw new AlcoveError('not-found', `the manifests that were applied from ${applied.source} are missing`, {
    remedy: 'Nothing was written or pruned. Put them back, or remove what they declared with `alcove apply --force`.',
  });
}

/** The folder or file that declares a resource: `-f`, else the one that it was applied from, else the default. */
export function pathDeclaring({ paths, cwd }: OperationContext, file: string | undefined, selector?: string): string {
  if (file !== undefined || selector === undefined) return manifestPath(paths, file, cwd);
  const { resources, sources } = readInventory(paths);
  const selected = resources.filter((record) => selects(selector, selectable(record)));
  const [owner, secondOwner] = new Set(selected.map(({ source }) => source));
  if (owner === undefined || secondOwner !== undefined) return manifestPath(paths, undefined, cwd);
  if (owner.startsWith('/')) return owner;
  const remedy = sources[owner]?.commit
    ? 'Edit it in the repository, and push.'
    : `\`alcove down ${shellWord(selector)}\` takes it down.`;
  throw new AlcoveError('refused', `"${selector}" has no manifest here: it belongs to ${owner}`, { remedy });
}

/** Throws if a selector picks nothing among `here`, but does pick a resource that is meant for other machines. */
export function refuseOtherHosts({ elsewhere }: Manifests, here: Selectable[], selector: string): void {
  const other = elsewhere.find(({ resource }) => selects(selector, resource));
  if (!other || here.some((each) => selects(selector, each))) return;
  const label = labelOf(other.resource);
  throw new AlcoveError('refused', `${label} is declared for other hosts only, in ${other.file}`, {
    remedy: `\`alcove edit ${shellWord(label)}\` opens it.`,
  });
}

/** The problem that there are no manifests at `path`, which `pathDeclaring` gave, or none if there are. */
export function missingManifests({ paths, cwd }: OperationContext, file: string | undefined, path: string): Problem[] {
  if (fs.existsSync(fsPath(path))) return [];
  const isDefault = file === undefined && path === manifestPath(paths, undefined, cwd);
  return chosenManifests(paths, isDefault ? undefined : path, false, { cwd }).problems;
}
