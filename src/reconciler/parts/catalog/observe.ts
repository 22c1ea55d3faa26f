import { codeOf } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import { isScanIntact, readIndex, type StoredIndex } from '../../../store/indexes.ts';
import { readNote } from '../../../store/notes.ts';
import type { MachineProbe } from '../../machine/probe.ts';
import { type Intent, isEnding } from '../../part.ts';
import { busyWith, isLockWanted } from '../../pass/long-steps.ts';
import { type MediaObservation, observeMedia } from '../media.ts';
import { type DiskObservation, findDisk } from './find-disk.ts';
import { type ExportObservation, findExport } from './find-export.ts';
import { type CatalogPart, connectionNote } from './spec.ts';
import { observeThumbnails, type ThumbnailObservation } from './thumbnail-steps.ts';

export interface CatalogObservation {
  now: number;
  index?: StoredIndex;
  /** Set if there are snapshots whose head is lost or damaged. It is their name: the catalog's own, or its former one. */
  headless?: string;
  /** The current scan's file is gone or cut off. */
  damaged?: boolean;
  /** `renamedFrom`, if that name has data and this one has none. */
  former?: string;
  disk: DiskObservation;
  /** The export file, if the spec names one. */
  file?: ExportObservation;
  /** The connection during which the disk was last scanned. */
  scannedDuring?: string;
  /** Some process is at work on the catalog, or is waiting to be. Set only if the spec has `verify`. */
  inUse?: boolean;
  media?: MediaObservation;
  thumbnails?: ThumbnailObservation;
}

export async function observeCatalog(
  part: CatalogPart,
  machine: MachineProbe,
  intent: Intent,
): Promise<CatalogObservation> {
  const { spec, owner } = part;
  const { paths, now } = machine;
  const diskIgnored = { now, disk: { is: 'absent' } } as const;
  const index = headOf(paths, owner.name);
  if (index === 'lost') return { ...diskIgnored, headless: owner.name };
  if (isEnding(intent)) return { ...diskIgnored, index };
  const current = index?.scans[0];
  if (!current && intent.goal === 'keep' && intent.renamedFrom !== undefined) {
    const former = headOf(paths, intent.renamedFrom);
    if (former === 'lost') return { ...diskIgnored, headless: intent.renamedFrom };
    if (former?.scans[0]) return { ...diskIgnored, index, former: intent.renamedFrom };
  }
  const [disk, file] = await Promise.all([
    findDisk(spec.source, index, machine, intent),
    spec.export === undefined ? undefined : findExport(spec.export, index, machine),
  ]);
  const scannedDuring = spec.refresh === 'onConnect' ? readNote<string>(paths, connectionNote(part)) : undefined;
  const inUse = spec.verify !== undefined && (busyWith(paths, part) !== undefined || isLockWanted(paths, part.id));
  const damaged = current && !isScanIntact(index.folder, current);
  const media = observeMedia(spec.media, index);
  const thumbnails = observeThumbnails(spec, index);
  return { now, index, damaged, disk, file, scannedDuring, media, thumbnails, inUse };
}

function headOf(paths: Paths, name: string): StoredIndex | 'lost' | undefined {
  try {
    return readIndex(paths, { kind: 'Catalog', name });
  } catch (error) {
    if (codeOf(error) === 'damaged') return 'lost';
    throw error;
  }
}
