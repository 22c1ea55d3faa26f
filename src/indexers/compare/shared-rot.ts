// Rot is recorded in the catalog that was verified, under the name that was read. The same file may have other names:
// in a catalog of a pool, in one that overlaps, or as a hard link. None of them is a copy either.
import type { IndexPath } from '../../reports/browse/index-path.ts';
import { entriesOf, openEach } from '../../reports/browse/tree.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { catalogOccupant, DiskMap } from './disk-map.ts';
import { keysOf } from './same-file.ts';

/** Gives a function that lets a place know of the rot that any catalog has recorded. It is free if there is none. */
export async function sharedRot(
  indexes: StoredIndex[],
  signal?: AbortSignal,
): Promise<(place: IndexPath) => IndexPath> {
  const catalogs = indexes.filter(({ kind }) => kind === 'Catalog').map((index) => ({ index, path: '' }));
  const withRot = catalogs.filter(({ index }) => index.scans[0]?.rotted);
  if (withRot.length === 0) return (place) => place;
  const disks = new DiskMap(catalogs.map(catalogOccupant));
  const keysAt = (name: string, entry: Entry): string[] => keysOf(entry, disks.regionOf(name, entry.path));
  const keysBySize = new Map<number | undefined, Set<string>>();
  for await (const tree of openEach(withRot, signal)) {
    for await (const batch of entriesOf(tree)) {
      for (const entry of batch.filter(({ rotted }) => rotted !== undefined)) {
        const keys = keysBySize.get(entry.size) ?? new Set<string>();
        keysBySize.set(entry.size, keys);
        for (const key of keysAt(tree.index.name, entry)) keys.add(key);
      }
    }
  }
  return (place) => ({
    ...place,
    hasRottedElsewhere(entry) {
      const keys = keysBySize.get(entry.size);
      return keys !== undefined && keysAt(place.index.name, entry).some((key) => keys.has(key));
    },
  });
}
