import fs from 'node:fs';
import type { Paths } from '../base/paths.ts';
import { labelOf, type ResourceRef } from '../base/resource-ref.ts';
import { indexFolder, removeIndex } from '../store/indexes.ts';
import { readInventory } from '../store/inventory.ts';
import { withLock } from '../store/lock.ts';
import { isIndex } from './desired/expand.ts';
import { PASS_LOCK } from './pass/long-steps.ts';
import { type Change, changeOf } from './report.ts';

/** Deletes the stored scans of those resources that are orphans. Nothing else deletes a catalog. */
export function purgeIndexes(paths: Paths, resources: ResourceRef[]): Promise<Change[]> {
  return withLock(paths, PASS_LOCK, () => {
    const declared = new Set(readInventory(paths).resources.map(labelOf));
    const changes: Change[] = [];
    for (const index of resources.filter(isIndex)) {
      if (declared.has(labelOf(index)) || !fs.existsSync(indexFolder(paths, index))) continue;
      removeIndex(paths, index);
      changes.push(changeOf(index, { sign: '-', action: 'purge', reason: 'its scans are deleted' }));
    }
    return changes;
  });
}
