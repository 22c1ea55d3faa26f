import { codeOf } from '../../../base/error.ts';
import type { Places } from '../../../base/places.ts';
import { isIntact, readIndex, type StoredIndex } from '../../../store/indexes.ts';
import { readNote } from '../../../store/notes.ts';
import type { Intent } from '../../part.ts';
import type { World } from '../../world.ts';

import { type DiskSighting, findDisk } from './find-disk.ts';
import { type ExportSighting, findExport } from './find-export.ts';
import { type CatalogPart, connectionNote } from './spec.ts';

export interface CatalogSeen {
  now: number;
  index?: StoredIndex;
  /** The name under which there are snapshots whose head is lost or damaged: the catalog's own, or its former one. */
  headless?: string;
  /** The current scan's file is gone or cut off. */
  damaged?: boolean;
  /** `renamedFrom`, if that name has data and this one has none. */
  former?: string;
  disk: DiskSighting;
  file?: ExportSighting;
  /** The connection during which the disk was last scanned. */
  scannedDuring?: string;
}

export async function observeCatalog(part: CatalogPart, world: World, intent: Intent): Promise<CatalogSeen> {
  const { spec, owner } = part;
  const { places, now } = world;
  const unseen = { now, disk: { is: 'absent' } } as const;
  const index = headOf(places, owner.name);
  if (index === 'lost') return { ...unseen, headless: owner.name };
  if (intent.goal === 'stop' || intent.goal === 'remove') return { ...unseen, index };
  const current = index?.scans[0];
  if (!current && intent.goal === 'keep' && intent.renamedFrom !== undefined) {
    const former = headOf(places, intent.renamedFrom);
    if (former === 'lost') return { ...unseen, headless: intent.renamedFrom };
    if (former?.scans[0]) return { ...unseen, index, former: intent.renamedFrom };
  }
  const [disk, file] = await Promise.all([
    findDisk((intent.goal === 'update' ? intent.source : undefined) ?? spec.source, index, world),
    spec.export === undefined ? undefined : findExport(spec.export, index, world),
  ]);
  const scannedDuring = spec.refresh === 'onConnect' ? readNote<string>(places, connectionNote(part)) : undefined;
  return { now, index, damaged: current && !isIntact(index.folder, current), disk, file, scannedDuring };
}

function headOf(places: Places, name: string): StoredIndex | 'lost' | undefined {
  try {
    return readIndex(places, { kind: 'Catalog', name });
  } catch (error) {
    if (codeOf(error) === 'damaged') return 'lost';
    throw error;
  }
}
