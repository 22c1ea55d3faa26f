import { join } from 'node:path';
import { readMountTable } from '../../base/mount-table.ts';
import { counted } from '../../base/quantities.ts';
import { catalogOccupant, DiskMap, type DiskOccupant } from '../../indexers/compare/disk-map.ts';
import { backingAt } from '../../indexers/disks/backing.ts';
import { bindingAt } from '../../indexers/disks/locate.ts';
import type { IndexPath } from '../../reports/browse/index-path.ts';
import type { ScanMarks } from '../../store/catalog/marks.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { OperationContext } from '../operation.ts';

/** A file or a folder of this machine. Its name is its path, which no catalog's name can be. */
export function localOccupant(realPath: string): DiskOccupant {
  const mounts = readMountTable();
  return { name: realPath, binding: { ...bindingAt(realPath, mounts), backing: backingAt(realPath, mounts) } };
}

/** Works out which catalogs share a disk, and tells the user, since two copies on one disk are lost together. */
export function mapDisks(context: OperationContext, catalogs: IndexPath[], ...others: DiskOccupant[]): DiskMap {
  const { emit } = context;
  const disks = new DiskMap([...others, ...catalogs.map(catalogOccupant)]);
  const isPool = (name: string): boolean => disks.regionsOf(name).some((region) => region.disks.length > 1);
  for (const names of disks.joined) {
    const text = names.some(isPool)
      ? `${nameList(names)} share a disk through a pool. A file that may be on that disk counts once.`
      : `${nameList(names)} lie on one disk, and count as one.`;
    emit({ type: 'note', text });
  }
  if (disks.apart.length > 0) {
    emit({
      type: 'warning',
      text: `${nameList(disks.apart)} are counted apart, but all lie on the system's disk and would be lost with it`,
    });
  }
  warnOfDoubts(disks, catalogs, context);
  return disks;
}

/** Says which copies are not counted, and which are counted on trust. */
export function warnOfDoubts(disks: DiskMap, catalogs: IndexPath[], { emit }: OperationContext): void {
  const warn = (text: string): void => emit({ type: 'warning', text });
  for (const { name, at, stores } of disks.regions.filter(({ unknown }) => unknown)) {
    const type = stores.find(({ place }) => place?.unknown)?.place?.type;
    const title = at === '' || name.startsWith('/') ? join(name, at) : `${name}:${at}`;
    warn(`can't tell which disk holds the files of ${title} (${type}), so they are not counted as further copies`);
  }
  const indexes = [...new Set(catalogs.map(({ index }) => index))];
  const older = indexes.filter(predatesIdentity).map(({ name }) => name);
  if (older.length > 0) {
    warn(
      `${nameList(older)}: imported, or scanned by an earlier Alcove, so a hard link or a second view of a disk ` +
        'may pass for a copy. `alcove update` mends that',
    );
  }
  for (const { name, scans } of indexes) {
    const { rotted, unconfirmed } = scans[0] ?? {};
    if (rotted) warn(`${name} has ${counted(rotted, 'rotted file')}, not counted as a copy`);
    if (unconfirmed) {
      const files = counted(unconfirmed, 'moved file');
      warn(`${name} has ${files} with an unconfirmed hash, not counted as a copy until \`alcove verify\` has run`);
    }
  }
}

function predatesIdentity({ scans: [scan] }: StoredIndex): boolean {
  if (!scan) return false;
  const { knowsLinks }: ScanMarks = scan;
  return scan.binding ? !scan.binding.backing || !knowsLinks : scan.imported !== undefined;
}

function nameList(names: string[]): string {
  const shown = names.length > 5 ? [...names.slice(0, 4), `${names.length - 4} more`] : names;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}
