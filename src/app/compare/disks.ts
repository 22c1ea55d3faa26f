import { DiskMap, type DiskOccupant } from '../../indexers/compare/disk-map.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import type { OperationContext } from '../operation.ts';

/** Works out which catalogs share a disk, and tells the user, since two copies on one disk are lost together. */
export function mapDisks({ emit }: OperationContext, catalogs: IndexPath[], ...others: DiskOccupant[]): DiskMap {
  const occupants = catalogs.map(({ index }) => ({ name: index.name, binding: index.scans[0]?.binding }));
  const disks = new DiskMap([...others, ...occupants]);
  for (const names of disks.joined)
    emit({ type: 'note', text: `${nameList(names)} lie on one disk, and count as one.` });
  if (disks.apart.length > 0) {
    emit({
      type: 'warning',
      text: `${nameList(disks.apart)} are counted apart, but all lie on the system's disk and would be lost with it`,
    });
  }
  return disks;
}

function nameList(names: string[]): string {
  const shown = names.length > 5 ? [...names.slice(0, 4), `${names.length - 4} more`] : names;
  return `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}
