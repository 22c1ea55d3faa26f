import type { Places } from '../../base/places.ts';
import { manifestPath } from '../../manifests/folder.ts';
import { readDeclared } from '../../reconciler/declare.ts';
import { readInventory } from '../../store/inventory.ts';

export const FILE = {
  file: {
    short: 'f',
    value: 'PATH',
    help: 'the manifest folder or file (default: ./manifests, else the one given to init)',
  },
} as const;

export const JSON_OUTPUT = { json: { help: 'print the result as JSON' } } as const;

export const OVERRIDES = {
  force: { help: 'prune even if the manifests are missing or declare nothing' },
  adopt: { help: 'take over names that another manifest folder owns' },
} as const;

/** The manifests that `-f` or its default names. A path that is not there is a problem, unless its resources are to be pruned by `force`. */
export function chosenManifests(
  places: Places,
  file: string | undefined,
  force = false,
): ReturnType<typeof readDeclared> {
  const manifests = readDeclared(places, manifestPath(places, file));
  if (manifests.found !== 'nothing' || manifests.problems.length > 0) return manifests;
  const wasApplied = Object.hasOwn(readInventory(places).sources, manifests.path);
  if (!(wasApplied && force)) {
    const remedy = wasApplied
      ? 'Nothing was pruned; `apply --force` removes what it declared.'
      : '`alcove init` writes some, and -f names another folder.';
    manifests.problems.push({ code: 'not-found', message: `there are no manifests at ${manifests.path}`, remedy });
  }
  return manifests;
}
