import fs from 'node:fs';
import { AlcoveError, codeOf } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { type IndexHead, indexFolder, type ScanRecord, snapshotFile, snapshotsIn, writeIndex } from '../indexes.ts';
import { asEarlier } from './history.ts';
import { withScan } from './scan-meta.ts';

/**
 * Rebuilds a lost or damaged head from the descriptions inside the snapshots. A damaged snapshot is set aside under
 * another name, and any other failure stops the recovery. The caller holds the pass lock.
 */
export async function recoverCatalog(paths: Paths, head: Omit<IndexHead, 'scans'>): Promise<void> {
  const folder = indexFolder(paths, head);
  const scans: ScanRecord[] = [];
  for (const file of snapshotsIn(folder)) {
    try {
      const scan = await withScan(file, (_snapshot, described) => described);
      if (snapshotFile(folder, scan) !== file) throw new AlcoveError('damaged', `${file} holds another scan`);
      scans.push({ ...scan, fileSize: fs.statSync(file).size });
    } catch (error) {
      if (codeOf(error) !== 'damaged') throw error;
      fs.renameSync(file, `${file}.damaged`);
    }
  }
  scans.sort((a, b) => (b.serial ?? 0) - (a.serial ?? 0));
  writeIndex({ ...head, folder, scans: [...scans.slice(0, 1), ...asEarlier(scans.slice(1))] });
}
