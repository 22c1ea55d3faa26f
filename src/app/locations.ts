// A file on a disk that is not connected is of use only to someone who knows where that disk is kept.
import { type Mount, readMountTable } from '../base/mount-table.ts';
import { locateCatalog } from '../indexers/disks/locate.ts';
import type { StoredIndex } from '../store/indexes.ts';
import type { OperationContext } from './operation.ts';

/** Gives a function that says where a catalog's disk is kept, if the manifest says so and the disk is not connected. */
export function locationFinder(indexes: StoredIndex[]): (name: string) => string | undefined {
  const located = new Map(indexes.filter((index) => index.location).map((index) => [index.name, index]));
  const answers = new Map<string, string | undefined>();
  let mounts: Mount[] | undefined;
  return (name) => {
    const index = located.get(name);
    if (!index) return undefined;
    mounts ??= readMountTable();
    if (!answers.has(name)) answers.set(name, locateCatalog(index, mounts) === undefined ? index.location : undefined);
    return answers.get(name);
  };
}

/** Says where each of these disks is kept, unless it is connected. Gives the same by name. */
export function noteLocations(indexes: StoredIndex[], { emit }: OperationContext): Map<string, string> {
  const locationOf = locationFinder(indexes);
  const locations = new Map<string, string>();
  for (const { name } of indexes) {
    const location = locationOf(name);
    if (location === undefined || locations.has(name)) continue;
    locations.set(name, location);
    emit({ type: 'note', text: `${name} is not connected. Its location: ${location}` });
  }
  return locations;
}
