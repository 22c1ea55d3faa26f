import { readMountTable } from '../../base/mount-table.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { locateCatalog } from '../../indexers/disks/locate.ts';
import type { StoredIndex } from '../../store/indexes.ts';

/** What to put before each index's paths to make them real, by its label; undefined while a catalog's disk is away. */
export function rootsOf(indexes: StoredIndex[]): Map<string, string | undefined> {
  const mounts = indexes.some(({ kind }) => kind === 'Catalog') ? readMountTable() : [];
  const rootOf = (index: StoredIndex): string | undefined =>
    index.kind === 'Database' ? '' : locateCatalog(index, mounts)?.replace(/\/?$/, '/');
  return new Map(indexes.map((index) => [labelOf(index), rootOf(index)]));
}
