import { DiskMap, type DiskOccupant } from '../../indexers/compare/disk-map.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import type { OperationContext } from '../operation.ts';

/** Which of the targets share a disk. It says so, since that changes what a copy is worth. */
export function mapDisks({ emit }: OperationContext, targets: IndexPath[], ...others: DiskOccupant[]): DiskMap {
  const catalogs = targets.map(({ index }) => ({ name: index.name, binding: index.scans[0]?.binding }));
  const disks = new DiskMap([...others, ...catalogs]);
  for (const names of disks.joined) emit({ type: 'note', text: `${listed(names)} lie on one disk, and count as one.` });
  if (disks.apart.length > 0) {
    emit({
      type: 'warning',
      text: `${listed(disks.apart)} are counted apart, but all lie on the system's disk and would be lost with it`,
    });
  }
  return disks;
}

function listed(names: string[]): string {
  const shown = names.length > 5 ? [...names.slice(0, 4), `${names.length - 4} more`] : names;
  return `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}
