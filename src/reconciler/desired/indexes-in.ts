import { isOpenSelector, nameIn, type ResourceRef, type Selectable, selects } from '../../base/resource-ref.ts';
import { didYouMean } from '../../base/suggest.ts';
import type { SpecFault, DeclaredResources } from '../kind.ts';
import { traitsOf } from './expand.ts';

interface Indexes {
  all: Selectable[];
  /** Places in `all`. */
  byName: Map<string, number[]>;
}

/** Kept, since thousands of views may each ask. */
const known = new WeakMap<DeclaredResources['resources'], Indexes>();

function indexesOf({ resources }: DeclaredResources): Indexes {
  if (known.has(resources)) return known.get(resources)!;
  const all = resources
    .filter((resource) => traitsOf(resource).index !== 'none')
    .map(({ kind, name, spec }) => ({ kind, name, tags: (spec as { tags?: string[] }).tags }));
  const byName = new Map<string, number[]>();
  for (const [at, { name }] of all.entries()) byName.set(name, [...(byName.get(name) ?? []), at]);
  known.set(resources, { all, byName });
  return { all, byName };
}

/** In the order of their declaration. */
function picked(selectors: readonly string[], declaredResources: DeclaredResources): Selectable[] {
  const { all, byName } = indexesOf(declaredResources);
  const namesakes = selectors.flatMap((selector) => byName.get(nameIn(selector)) ?? []);
  const likely = selectors.some(isOpenSelector)
    ? all
    : [...new Set(namesakes)].sort((a, b) => a - b).map((at) => all[at]!);
  return likely.filter((index) => selectors.some((selector) => selects(selector, index)));
}

/**
 * The declared databases and catalogs that an `in:` picks; all of them if it is empty. A view waits only for a database
 * that it names outright: a catalog's disk may stay in its drawer, and its scan may take hours.
 */
export function indexesIn(
  selectors: readonly string[] | undefined,
  declaredResources: DeclaredResources,
): { needs: ResourceRef[]; follows: ResourceRef[] } {
  const named = picked(
    (selectors ?? []).filter((selector) => !isOpenSelector(selector)),
    declaredResources,
  );
  return {
    needs: named.filter((index) => traitsOf(index).index === 'rebuildable'),
    follows: selectors?.length ? picked(selectors, declaredResources) : indexesOf(declaredResources).all,
  };
}

/** A fault for each plain name in an `in:` that is no database or catalog. `at` is the way to the list inside `spec`. */
export function checkIndexesIn(
  selectors: readonly string[] | undefined,
  declaredResources: DeclaredResources,
  at: SpecFault['at'],
): SpecFault[] {
  return (selectors ?? []).flatMap((selector, place) => {
    if (isOpenSelector(selector) || picked([selector], declaredResources).length > 0) return [];
    const indexes = [...indexesOf(declaredResources).all, ...(declaredResources.orphans ?? [])];
    if (indexes.some((index) => selects(selector, index))) return [];
    const remedy = didYouMean(
      selector,
      indexes.map((index) => index.name),
    );
    const message = `no database or catalog is named "${selector}" on this machine`;
    return { at: [...at, place], message, remedy, dangling: true };
  });
}
