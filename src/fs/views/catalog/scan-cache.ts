import { SnapshotPool } from '../../../search/snapshot-pool.ts';
import { openSnapshot, type SnapshotReader } from '../../../store/snapshot/reader.ts';

/** Each open snapshot keeps a few megabytes of blocks. */
const MOST_OPEN = 6;

/** What all the catalogs of one mount share, so that its memory does not grow with their number. */
export interface ScanCache {
  snapshots: SnapshotPool<SnapshotReader>;
  /** The snapshot that was listed last, which a walk will list again. */
  latest?: { file: string; snapshot: SnapshotReader };
}

export function newScanCache(): ScanCache {
  return { snapshots: new SnapshotPool({ open: openSnapshot, mostOpen: MOST_OPEN, evict: 'oldest' }) };
}
