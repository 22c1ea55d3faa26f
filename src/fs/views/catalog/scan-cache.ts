import { SnapshotPool } from '../../../search/snapshot-pool.ts';
import type { Snapshot } from '../../../store/snapshot/entry.ts';
import { openSnapshot } from '../../../store/snapshot/reader.ts';
import { RecentFolders } from './recent-folders.ts';

/** Each open snapshot keeps a few megabytes of blocks. */
const MOST_OPEN = 6;

/** What all the catalogs of one mount share, so that its memory does not grow with their number. */
export interface ScanCache {
  snapshots: SnapshotPool<Snapshot>;
  /** Keyed by a snapshot's file and a folder's path. */
  folders: RecentFolders;
}

export function newScanCache(): ScanCache {
  return {
    snapshots: new SnapshotPool({ open: openSnapshot, mostOpen: MOST_OPEN, evict: 'oldest' }),
    folders: new RecentFolders(),
  };
}
