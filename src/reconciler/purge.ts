import fs from 'node:fs';
import type { Paths } from '../base/paths.ts';
import { type ResourceRef, sameResource } from '../base/resource-ref.ts';
import { indexFolder, removeIndex } from '../store/indexes.ts';
import { readInventory } from '../store/inventory.ts';
import { withLock } from '../store/lock.ts';
import { isIndex } from './desired/expand.ts';
import { PASS_LOCK } from './pass/long-steps.ts';
import { type Change, changeOf } from './report.ts';

/** Deletes the stored scans of those resources that are orphans. Nothing else deletes a catalog. */
export function purgeIndexes(paths: Paths, resources: ResourceRef[]): Promise<Change[]> {
  return withLock(paths, PASS_LOCK, () => {
    const declared = readInventory(paths).resources;
    const indexes = resources.filter(isIndex);
    return indexes.flatMap((ref) => {
      if (declared.some((record) => sameResource(record, ref)) || !fs.existsSync(indexFolder(paths, ref))) return [];
      removeIndex(paths, ref);
      return changeOf(ref, { sign: '-', action: 'purge', reason: 'its scans are deleted' });
    });
  });
}
