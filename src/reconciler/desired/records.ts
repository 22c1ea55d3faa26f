import type { Paths } from '../../base/paths.ts';
import type { Resource } from '../../manifests/resource.ts';
import type { InventoryRecord, Inventory } from '../../store/inventory.ts';
import type { DeclaredResources } from '../kind.ts';

/** The source of mounts that have no manifest. `watch` leaves them alone, and they are forgotten once unmounted. */
export const ONE_OFF = 'a one-off mount';

/** A resource as it is recorded in the inventory. */
export type ResourceRecord = Resource & Pick<InventoryRecord, 'source' | 'leaving'>;

/** The cast is safe, because each spec was validated before it was recorded. */
export function recordsOf(inventory: Inventory): ResourceRecord[] {
  return inventory.resources as ResourceRecord[];
}

export function declaredResourcesOf(paths: Paths, inventory: Inventory): DeclaredResources {
  return { paths, resources: recordsOf(inventory).filter((record) => !record.leaving) };
}
