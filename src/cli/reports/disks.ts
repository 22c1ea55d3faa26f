import { DiskMap, type Holder } from '../../indexers/compare/disk-map.ts';
import type { Target } from '../../search/browse/target.ts';
import type { Terminal } from '../terminal.ts';

/** Which of the targets share a disk. It says so, since that changes what a copy is worth. */
export function mapDisks(terminal: Terminal, targets: Target[], ...others: Holder[]): DiskMap {
  const catalogs = targets.map(({ index }) => ({ name: index.name, binding: index.scans[0]?.binding }));
  const disks = new DiskMap([...others, ...catalogs]);
  for (const names of disks.joined) terminal.note(`${listed(names)} lie on one disk, and count as one.`);
  if (disks.apart.length > 0) {
    terminal.warn(
      `${listed(disks.apart)} are counted apart, but all lie on the system's disk and would be lost with it`,
    );
  }
  return disks;
}

function listed(names: string[]): string {
  const shown = names.length > 5 ? [...names.slice(0, 4), `${names.length - 4} more`] : names;
  return `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}
