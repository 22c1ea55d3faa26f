import { printable } from '../../base/quoting.ts';
import { readIndex, type StoredIndex } from '../../store/indexes.ts';
import type { ViewContext } from '../views/view.ts';

/** The log's line for a file that can't be opened, because its catalog's disk is not connected. */
export function fetchDiskLine(path: string, index: StoredIndex, { paths }: ViewContext): string {
  // A new location makes no new scan, so the view's copy of the head may be old.
  const { name, location } = readIndex(paths, index) ?? index;
  const where = location ? `, which is kept at: ${printable(location)}` : '';
  return `${path} can't be opened: connect the disk ${name}${where}`;
}
