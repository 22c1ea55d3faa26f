import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { listNames } from '../../base/list-names.ts';
import { mountHolding } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';
import { shellWord } from '../../base/quoting.ts';
import { isSameBinding } from '../../indexers/disks/locate.ts';
import { lookAt } from '../../reconciler/parts/catalog/find-disk.ts';
import { probeMachine } from '../../reconciler/machine/probe.ts';
import { withScan } from '../../store/catalog/scan-meta.ts';
import { listIndexes, snapshotFile, type StoredIndex } from '../../store/indexes.ts';

export interface Drive {
  /** Why what is there should not become a new catalog. */
  obstacle?: string;
  connection?: string;
}

export async function lookAtDrive(path: string, paths: Paths): Promise<Drive> {
  const world = probeMachine(paths);
  const disk = await lookAt(path, world);
  if (disk.is !== 'found' || disk.bare)
    return { obstacle: (disk.is === 'absent' && disk.why) || `There is no disc at ${path}.` };
  const { binding, connection, real } = disk;
  // Blank-labelled discs of one size look alike, and so does a plain folder that is filled again and again.
  const isSure = mountHolding(world.mounts, real)?.path === real && (binding.uuid ?? binding.fsid) !== undefined;
  for (const index of listIndexes(paths, () => {})) {
    const known = index.scans[0]?.binding;
    if (!known || !isSameBinding(known, binding) || !(isSure || (await hasSameTop(index, real)))) continue;
    const obstacle = `This disc is already catalogued as ${index.name}; \`alcove update ${shellWord(index.name)}\` rescans it.`;
    return { obstacle, connection };
  }
  return { connection };
}

/** Whether a folder has all the names at the top of a catalog, with their times. It may have more, which were ignored. */
async function hasSameTop(index: StoredIndex, real: string): Promise<boolean> {
  const top = await withScan(snapshotFile(index.folder, index.scans[0]!), (snapshot) => snapshot.children(''));
  const names = new Set(listNames(real));
  if (top.length === 0) return names.size === 0;
  return top.every(({ path, size, mtime }) => {
    const stats = names.has(path) ? fs.lstatSync(fsPath(`${real}/${path}`)) : undefined;
    return stats !== undefined && stats.size === size && Math.floor(stats.mtimeMs / 1000) === mtime;
  });
}
