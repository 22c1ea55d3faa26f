import type { Paths } from '../../../base/paths.ts';
import { isOpenSelector, nameIn, selects } from '../../../base/resource-ref.ts';
import { listIndexes, type StoredIndex } from '../../../store/indexes.ts';

/**
 * The indexes that any selector picks, or all if there is none. This runs in every pass, and there may be thousands of
 * catalogs, so only the named ones are read where possible.
 */
export function selectedIndexes(paths: Paths, selectors: readonly string[]): StoredIndex[] {
  if (selectors.length === 0) return listIndexes(paths, () => undefined);
  const names = selectors.some(isOpenSelector) ? undefined : selectors.map(nameIn);
  return listIndexes(paths, () => undefined, names).filter((index) => selectors.some((each) => selects(each, index)));
}
