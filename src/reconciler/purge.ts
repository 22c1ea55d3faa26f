import fs from 'node:fs';
import type { Places } from '../base/places.ts';
import { type ResourceRef, sameResource } from '../base/resource-ref.ts';
import { indexFolder, type IndexRef, removeIndex } from '../store/indexes.ts';
import { readInventory } from '../store/inventory.ts';
import { withLock } from '../store/lock.ts';
import { PASS_LOCK } from './long-steps.ts';
import { type Change, changeOf } from './report.ts';

/** Deletes the stored scans of those resources that are orphans. Nothing else deletes a catalog. */
export function purgeIndexes(places: Places, resources: ResourceRef[]): Promise<Change[]> {
  return withLock(places, PASS_LOCK, () => {
    const declared = readInventory(places).resources;
    const indexes = resources.filter((ref): ref is IndexRef => ref.kind === 'Catalog' || ref.kind === 'Database');
    return indexes.flatMap((ref) => {
      if (declared.some((record) => sameResource(record, ref)) || !fs.existsSync(indexFolder(places, ref))) return [];
      removeIndex(places, ref);
      return changeOf(ref, { sign: '-', action: 'purge', reason: 'its scans are deleted' });
    });
  });
}
