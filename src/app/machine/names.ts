// The names that the shell offers as completions.
import type { Paths } from '../../base/paths.ts';
import type { ResourceRef } from '../../base/resource-ref.ts';
import { listIndexes } from '../../store/indexes.ts';
import { readInventory } from '../../store/inventory.ts';

/** Every database and catalog in the store. One that can't be read is left out. */
export function knownIndexes(paths: Paths): ResourceRef[] {
  return listIndexes(paths, () => undefined);
}

/** Every applied resource, then every index. An index that is still declared comes twice. */
export function knownResources(paths: Paths): ResourceRef[] {
  return [...readInventory(paths).resources, ...knownIndexes(paths)];
}
