import { isOpenSelector, type ResourceRef, type Selectable, selects } from '../base/resource-ref.ts';
import { didYouMean } from '../base/suggest.ts';
import type { SpecFault, Surroundings } from './kind.ts';

function declaredIndexes({ resources }: Surroundings): Selectable[] {
  return resources
    .filter(({ kind }) => ['Database', 'Catalog'].includes(kind))
    .map(({ kind, name, spec }) => ({ kind, name, tags: (spec as { tags?: string[] }).tags }));
}

/**
 * The declared databases and catalogs that an `in:` picks; all of them if it is empty. A view waits only for a database
 * that it names outright: a catalog's disk may stay in its drawer, and its scan may take hours.
 */
export function indexesIn(
  selectors: readonly string[] | undefined,
  around: Surroundings,
): { needs: ResourceRef[]; follows: ResourceRef[] } {
  const picked = (by: readonly string[]): Selectable[] =>
    declaredIndexes(around).filter((index) => by.some((selector) => selects(selector, index)));
  const named = picked((selectors ?? []).filter((selector) => !isOpenSelector(selector)));
  return {
    needs: named.filter(({ kind }) => kind === 'Database'),
    follows: picked(selectors?.length ? selectors : ['*']),
  };
}

/** A fault for each plain name in an `in:` that is no database or catalog. `at` is the way to the list inside `spec`. */
export function checkIndexesIn(
  selectors: readonly string[] | undefined,
  around: Surroundings,
  at: SpecFault['at'],
): SpecFault[] {
  const indexes = [...declaredIndexes(around), ...(around.orphans ?? [])];
  return (selectors ?? []).flatMap((selector, place) => {
    if (isOpenSelector(selector) || indexes.some((index) => selects(selector, index))) return [];
    const remedy = didYouMean(
      selector,
      indexes.map((index) => index.name),
    );
    const message = `no database or catalog is named "${selector}" on this machine`;
    return { at: [...at, place], message, remedy, dangling: true };
  });
}
