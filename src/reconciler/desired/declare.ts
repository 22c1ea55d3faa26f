import { isWithin } from '../../base/bytes.ts';
import { AlcoveError, type Problem } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { manifestPath } from '../../manifests/folder.ts';
import {
  type Declaration,
  isUpToDate,
  loadManifests,
  type LoadOptions,
  type Manifests,
  placeFault,
} from '../../manifests/load.ts';
import { listIndexes } from '../../store/indexes.ts';
import { readInventory } from '../../store/inventory.ts';
import type { Declared } from './admit.ts';
import { kindOf, traitsOf } from './expand.ts';
import type { DeclaredResources } from '../kind.ts';
import { recordsOf } from './records.ts';

export interface ReadOptions extends LoadOptions {
  /** What to call the source, if not by its path. */
  source?: string;
}

/** Manifests, checked as a whole. `declared` may be applied only if there are no `problems`. */
export function readDeclared(
  paths: Paths,
  path: string,
  options: ReadOptions = {},
): Manifests & { declared: Declared } {
  const manifests = loadManifests(path, paths, options);
  const { declarations, problems } = manifests;
  const declared: Declared = {
    source: options.source ?? manifests.path,
    link: options.source === undefined && path !== manifests.path ? path : undefined,
    resources: declarations.map(({ resource }) => resource),
    refresh() {
      // An edit that was only tried out is not what the files say.
      if (!options.edited && problems.length === 0 && isUpToDate(path, manifests)) return this;
      const now = readDeclared(paths, path, { source: options.source, memo: options.memo });
      if (now.found === 'nothing' && manifests.found !== 'nothing') {
        now.problems.push({ code: 'not-found', message: `there are no manifests at ${now.path}` });
      }
      if (now.problems[0]) throw AlcoveError.from(now.problems[0]);
      return { ...this, ...now.declared };
    },
  };
  const isWhole = problems.length === 0;
  const declaredResources = declaredResourcesWith(paths, declared);
  for (const declaration of declarations) {
    const { resource } = declaration;
    for (const fault of kindOf(resource).check?.(resource, declaredResources) ?? []) {
      // A broken document may be the very one that another names.
      if (isWhole || !fault.dangling)
        problems.push(placeFault(declaration.document, { ...fault, at: ['spec', ...fault.at] }));
    }
  }
  problems.push(...overlappingMounts(declarations));
  problems.sort(byPosition);
  return { ...manifests, declared };
}

/** The manifests that `-f` or its default names. A path that is not there is a problem, unless its resources are to be pruned by `force`. */
export function chosenManifests(
  paths: Paths,
  file: string | undefined,
  force = false,
  options: LoadOptions = {},
): ReturnType<typeof readDeclared> {
  const manifests = readDeclared(paths, manifestPath(paths, file), options);
  if (manifests.found !== 'nothing' || manifests.problems.length > 0) return manifests;
  const wasApplied = Object.hasOwn(readInventory(paths).sources, manifests.path);
  if (!(wasApplied && force)) {
    const remedy = wasApplied
      ? 'Nothing was pruned; `apply --force` removes what it declared.'
      : '`alcove init` writes some, and -f names another folder.';
    manifests.problems.push({ code: 'not-found', message: `there are no manifests at ${manifests.path}`, remedy });
  }
  return manifests;
}

/** The machine as it would be with these resources declared. */
export function declaredResourcesWith(paths: Paths, { source, resources, partial }: Declared): DeclaredResources {
  const labels = new Set(resources.map(labelOf));
  const others = recordsOf(readInventory(paths)).filter(
    (record) => (partial || record.source !== source) && !record.leaving && !labels.has(labelOf(record)),
  );
  let orphans: DeclaredResources['orphans'];
  return {
    paths,
    resources: [...resources, ...others],
    get orphans() {
      return (orphans ??= listIndexes(paths, () => undefined).filter(
        (stored) => traitsOf(stored).index === 'irreplaceable',
      ));
    },
  };
}

function overlappingMounts(declarations: Declaration[]): Problem[] {
  const mounts = declarations.flatMap((declaration) => {
    const path = kindOf(declaration.resource).mountPoint(declaration.resource);
    return path === undefined ? [] : { declaration, path, key: path.replaceAll('/', '\0') };
  });
  const problems: Problem[] = [];
  let outer: (typeof mounts)[number] | undefined;
  for (const mount of mounts.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))) {
    if (!outer || !isWithin(mount.path, outer.path)) {
      outer = mount;
      continue;
    }
    const message = `${mount.path} ${mount.path === outer.path ? 'is already' : 'lies inside'} the mount point of ${labelOf(outer.declaration.resource)}`;
    problems.push(
      placeFault(mount.declaration.document, {
        at: ['spec', 'mount'],
        message,
        remedy: 'Give each mount a folder of its own.',
      }),
    );
  }
  return problems;
}

function byPosition({ position: a }: Problem, { position: b }: Problem): number {
  if (a?.file !== b?.file) return (a?.file ?? '') < (b?.file ?? '') ? -1 : 1;
  return (a?.line ?? 0) - (b?.line ?? 0) || (a?.column ?? 0) - (b?.column ?? 0);
}
