// Tells whether the disc in a drive is one that no catalog has yet.
import fs from 'node:fs';
import { fsPath, listNames } from '../../base/bytes.ts';
import { mountHolding } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';
import { shellWord } from '../../base/quoting.ts';
import { isLookalike } from '../../indexers/disks/identity.ts';
import { isSameBinding } from '../../indexers/disks/locate.ts';
import { probeMachine } from '../../reconciler/machine/probe.ts';
import { lookAt } from '../../reconciler/parts/catalog/find-disk.ts';
import { withScan } from '../../store/catalog/scan-meta.ts';
import { listIndexes, snapshotFile } from '../../store/indexes.ts';

export interface Drive {
  /** Why what is in the drive should not become a new catalog. */
  obstacle?: string;
  /** It changes each time that a disc is mounted. */
  connection?: string;
}

export async function lookAtDrive(path: string, paths: Paths): Promise<Drive> {
  const machine = probeMachine(paths);
  const disk = await lookAt(path, machine);
  if (disk.is === 'absent' && disk.why) return { obstacle: disk.why };
  if (disk.is !== 'found' || disk.bare) return { obstacle: `There is no disc at ${path}.` };

  const { binding, connection, real } = disk;
  // Without an id, discs of one size and no label look alike. So does a plain folder that is filled again and again.
  const isMountPoint = mountHolding(machine.mounts, real)?.path === real;
  const hasOwnId = isMountPoint && (binding.uuid ?? binding.fsid) !== undefined;
  for (const { name, folder, scans } of listIndexes(paths, () => undefined)) {
    const [scan] = scans;
    if (!scan?.binding || !isSameBinding(scan.binding, binding) || isLookalike(scan.binding, binding)) continue;
    if (hasOwnId || (await hasSameTopLevel(snapshotFile(folder, scan), real))) {
      const obstacle = `This disc is already catalogued as ${name}; \`alcove update ${shellWord(name)}\` rescans it.`;
      return { obstacle, connection };
    }
  }
  return { connection };
}

/** Whether a folder has every top-level entry of a scan, unchanged. It may have more, which the scan ignored. */
async function hasSameTopLevel(scanFile: string, folder: string): Promise<boolean> {
  const entries = await withScan(scanFile, (snapshot) => snapshot.children(''));
  const names = new Set(listNames(folder));
  if (entries.length === 0) return names.size === 0;
  return entries.every(({ path, size, mtime }) => {
    if (!names.has(path)) return false;
    const stats = fs.lstatSync(fsPath(`${folder}/${path}`));
    return stats.size === size && Math.floor(stats.mtimeMs / 1000) === mtime;
  });
}
