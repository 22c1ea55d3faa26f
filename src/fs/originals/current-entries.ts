import type { Stats } from 'node:fs';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { Finder } from './finder.ts';
import { below } from './folder.ts';

/** The size and time of what is at each path now, for a view's search. The finder keeps it out of the view's own mount. */
export async function currentEntries(paths: string[], finder: Finder): Promise<(Entry | undefined)[]> {
  const entries: (Entry | undefined)[] = [];
  for (const path of paths) {
    await finder.disk.pause();
    const stats = await statsAt(path, finder).catch(() => undefined);
    entries.push(stats && { path, type: typeOf(stats), size: stats.size, mtime: Math.floor(stats.mtimeMs / 1000) });
  }
  return entries;
}

async function statsAt(path: string, finder: Finder): Promise<Stats | undefined> {
  const found = await finder.find(path);
  if ('miss' in found) return undefined;
  const real = below(found.folder.real, found.name);
  return finder.disk.callsAt(real, found.folder.calls).lstat(real);
}

/** A view treats all special files alike. */
function typeOf(stats: Stats): Entry['type'] {
  if (stats.isFile()) return 'file';
  if (stats.isDirectory()) return 'dir';
  return stats.isSymbolicLink() ? 'link' : 'fifo';
}
