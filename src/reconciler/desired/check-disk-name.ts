import type { DiskName } from '../../indexers/disks/named-disk.ts';
import type { SpecFault } from '../kind.ts';

/** Checks a field that holds a path, or a disk by its UUID or label. */
export function checkDiskName(field: string, value: string | DiskName | undefined): SpecFault[] {
  if (typeof value !== 'object') return [];
  const faults: SpecFault[] = [];
  if (value.uuid === undefined && value.label === undefined) {
    faults.push({ at: [field], message: 'a disk needs a uuid or a label', remedy: '`lsblk -f` shows both.' });
  }
  if (value.path?.split('/').includes('..')) {
    faults.push({ at: [field, 'path'], message: 'this path leads out of the disk' });
  }
  return faults;
}
