// A folder that a scan could not read is not an empty one, so every report says where it could not see.
import { formatCount } from '../base/quantities.ts';
import { type IndexPath, titleOf } from '../reports/browse/index-path.ts';
import { openEach } from '../reports/browse/tree.ts';
import { unseenAround, type UnseenPlace } from '../store/catalog/marks.ts';
import type { StoredIndex } from '../store/indexes.ts';
import type { OperationContext } from './operation.ts';

/** How many unseen places of one catalog are named. */
const MAX_NAMED = 10;

/** Warns of each place, in or above these, that its scan could not see. Gives how many there are. */
export async function warnOfUnseen(indexPaths: IndexPath[], context: OperationContext): Promise<number> {
  const hasUnseen = ({ index, scan = index.scans[0] }: IndexPath): boolean => Boolean(scan?.unseen);
  const unseen = new Map<StoredIndex, UnseenPlace[]>();
  // A wildcard need not fit in every catalog, so it is looked up in all that have it.
  const toOpen = indexPaths.some(hasUnseen) ? indexPaths.filter((each) => each.wildcards || hasUnseen(each)) : [];
  for await (const { index, snapshot, path } of openEach(toOpen, context.signal)) {
    unseen.set(index, [...(unseen.get(index) ?? []), ...(await unseenAround(snapshot, path))]);
  }
  let count = 0;
  for (const [index, places] of unseen) count += warnOfUnseenPlaces(index, places, context);
  return count;
}

/** Names each place once, and gives how many there are. */
export function warnOfUnseenPlaces(index: StoredIndex, places: UnseenPlace[], { emit }: OperationContext): number {
  const causes = new Map(places.map(({ path, cause }) => [path, cause]));
  for (const [path, cause] of [...causes].slice(0, MAX_NAMED)) {
    emit({ type: 'warning', text: `${titleOf({ index, path })}: the scan could not see there: ${cause}` });
  }
  if (causes.size > MAX_NAMED) {
    const more = formatCount(causes.size - MAX_NAMED);
    emit({ type: 'warning', text: `${index.name}: the scan could not see ${more} more places` });
  }
  return causes.size;
}
