// The job that copies one slice of a backup to a disk, and drafts that disk's scan with the new files in it.
import fs from 'node:fs';
import type { OnProgress } from '../../base/progress.ts';
import { headroomOf } from '../../indexers/copies/allot.ts';
import { backupPath } from '../../indexers/copies/bins.ts';
import type { KnownDisk } from '../../indexers/copies/policy.ts';
import type { NewScan } from '../../store/catalog/scan-meta.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { CatalogDisk } from './catalog-disk.ts';
import { Fetcher, wantedFile } from './fetcher.ts';
import type { Slice } from './plan-backup.ts';
import type { RotFound, Transfer } from './transfer.ts';

export interface FillOrder {
  /** The receiving catalog, and where its disk is. */
  index: StoredIndex;
  root: string;
  /** The file that holds the slice. */
  slice: string;
  sources: KnownDisk[];
  /** The snapshot file to write. */
  output: string;
}

/** What a job that writes to a catalog's disk gives back. */
export interface DiskOutcome {
  transfer: Transfer;
  rot: RotFound[];
  /** Set if `output` has been written. */
  scan?: NewScan;
}

export async function fillDisk(order: FillOrder, onProgress: OnProgress): Promise<DiskOutcome> {
  const { index, root, sources, output } = order;
  const slice = JSON.parse(fs.readFileSync(order.slice, 'utf8')) as Slice;
  const modes = new Map(slice.modes);
  const [current] = index.scans;
  const disk = new CatalogDisk(index, root, { barred: current?.mounts, modeOf: (path) => modes.get(path) });
  let done = 0;
  const report = (): void => onProgress({ activity: 'copying', done, unit: 'bytes' });
  const fetcher = new Fetcher(disk.target, {
    disks: sources,
    whenTaken: 'beside',
    headroom: headroomOf(disk.target.space().total),
    onBytes(bytes) {
      done = bytes;
      report();
    },
    onPlaced: (_file, placed) => disk.note(placed),
  });
  const startedAt = Date.now();
  const files = slice.files.map(({ index, entry }) => wantedFile(index, entry, backupPath(index, entry.path)));
  for (const file of await fetcher.fetch(files)) fetcher.fail(file, file.fault ?? 'no connected disk has it');
  // On a disk that was empty, every file has now been read back.
  const scan = await disk.draft(output, current?.files ? {} : { hashedSince: startedAt }, report);
  return { transfer: fetcher.transfer, rot: fetcher.rot, scan };
}
