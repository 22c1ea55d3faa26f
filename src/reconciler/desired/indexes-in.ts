// What the selectors of an `in:` pick, for the kinds that show or search indexes.
import { groupBy } from '../../base/group-by.ts';
import { isOpenSelector, nameIn, type ResourceRef, type Selectable, selects } from '../../base/resource-ref.ts';
import { didYouMean } from '../../base/suggest.ts';
import type { DeclaredResources, SpecFault } from '../kind.ts';
import { traitsOf } from './expand.ts';
import { maySuggest, perResourceList } from './lookups.ts';

const declaredIndexes = perResourceList(({ resources }) => {
  const all = resources
    .filter((resource) => traitsOf(resource).index !== 'none')
    .map(({ kind, name, spec }): Selectable => ({ kind, name, tags: (spec as { tags?: string[] }).tags }));
  const numbered = all.map((index, position) => ({ index, position }));
  return { all, byName: groupBy(numbered, ({ index }) => index.name) };
});

const orphansByName = perResourceList(({ orphans = [] }) => groupBy(orphans, ({ name }) => name));

/** The declared indexes that any selector picks, in the order of their declaration. */
function selectIndexes(selectors: readonly string[], declaredResources: DeclaredResources): Selectable[] {
  const { all, byName } = declaredIndexes(declaredResources);
  if (selectors.some(isOpenSelector)) return all.filter((index) => selectors.some((each) => selects(each, index)));
  const named = selectors.flatMap((selector) =>
    (byName.get(nameIn(selector)) ?? []).filter(({ index }) => selects(selector, index)),
  );
  return [...new Set(named)].sort((a, b) => a.position - b.position).map(({ index }) => index);
}

/** The indexes, declared or orphaned, that a selector without wildcard or tag picks. */
export function indexesNamed(selector: string, declaredResources: DeclaredResources): Selectable[] {
  const orphans = orphansByName(declaredResources).get(nameIn(selector)) ?? [];
  return [...selectIndexes([selector], declaredResources), ...orphans.filter((orphan) => selects(selector, orphan))];
}

/**
 * A view `follows` the declared indexes that its `in:` picks, or all of them if that is empty. It `needs`, and so waits
 * for, only the databases that it names in full. A catalog's disk may be unplugged, and its scan may take hours.
 */
export function indexesIn(
  selectors: readonly string[] = [],
  declaredResources: DeclaredResources,
): { needs: ResourceRef[]; follows: ResourceRef[] } {
  const fullNames = selectors.filter((selector) => !isOpenSelector(selector));
  return {
    needs: selectIndexes(fullNames, declaredResources).filter((index) => traitsOf(index).index === 'rebuildable'),
    follows:
      selectors.length > 0 ? selectIndexes(selectors, declaredResources) : declaredIndexes(declaredResources).all,
  };
}

/** A fault for each full name in an `in:` that no index has. `at` is the key path of the list inside `spec`. */
export function checkIndexesIn(
  selectors: readonly string[] = [],
  declaredResources: DeclaredResources,
  at: SpecFault['at'],
): SpecFault[] {
  return selectors.flatMap((selector, position) => {
    // Orphans are read from the store, so they are tried last.
    if (isOpenSelector(selector) || selectIndexes([selector], declaredResources).length > 0) return [];
    if (indexesNamed(selector, declaredResources).length > 0) return [];
    const message = `no database or catalog is named "${selector}" on this machine`;
    const remedy = maySuggest(declaredResources) ? didYouMean(selector, indexNames(declaredResources)) : undefined;
    return { at: [...at, position], message, remedy, dangling: true };
  });
}

function indexNames(declaredResources: DeclaredResources): string[] {
  return [...declaredIndexes(declaredResources).byName.keys(), ...orphansByName(declaredResources).keys()];
}
