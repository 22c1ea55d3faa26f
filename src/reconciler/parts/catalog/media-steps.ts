// What `media` means for a catalog, whose disk may be away and whose fields may also come from its export.
import { mountHolding, readMountTable } from '../../../base/mount-table.ts';
import { spins } from '../../../indexers/disks/block-device.ts';
import type { Execution } from '../../part.ts';
import { required } from '../../part.ts';
import type { Rescan } from '../../rescan.ts';
import { readMediaStep } from '../media.ts';
import type { CatalogObservation } from './observe.ts';
import { checkStillThere } from './scan-step.ts';

export interface Reader {
  root: string;
  oneReader: boolean;
}

/** Reads the disk with `work`, and throws if the disk went away meanwhile. */
export function withDisk<T>(
  observation: CatalogObservation,
  execution: Execution,
  work: (reader: Reader) => Promise<T>,
): Promise<T> {
  const disk = required(observation.disk.is === 'found' ? observation.disk : undefined, 'the disk');
  const mounts = readMountTable();
  const mount = mountHolding(mounts, disk.real);
  const reader = { root: disk.real, oneReader: mount !== undefined && spins(mount) };
  return work(reader).finally(() => checkStillThere(disk, mounts, execution));
}

/** Why the fields should be gathered again, though they are of the current scan. It is pure. */
export function reasonToReadMedia({ media, index, file }: CatalogObservation, hasDisk: boolean): string | undefined {
  if (media?.is !== 'read') return undefined;
  const { digest, merged, unread, checked } = media.state;
  const inFile = file?.is === 'whole' ? file.scan.media : undefined;
  const isOwn = inFile === digest || inFile === merged;
  if (file && inFile !== undefined && !isOwn) return `from ${file.path}`;
  if (hasDisk && unread > 0) return 'its disk is connected';
  return hasDisk && index?.checked && checked !== index.checked.at ? 'it was scanned again' : undefined;
}

export function readCatalogMedia(
  observation: CatalogObservation,
  hasDisk: boolean,
  execution: Execution,
): Promise<Rescan> {
  const { file } = observation;
  const index = required(observation.index, 'the catalog');
  const digest = file?.is === 'whole' ? file.scan.media : undefined;
  const exported = file && digest !== undefined ? { file: file.real, digest } : undefined;
  if (!hasDisk) return readMediaStep(index, { exported }, execution);
  return withDisk(observation, execution, (reader) => readMediaStep(index, { exported, ...reader }, execution));
}
