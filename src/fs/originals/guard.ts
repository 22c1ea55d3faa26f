import { basename, dirname } from 'node:path';
import type { Attributes, ViewContext } from '../views/view.ts';
import { Disk } from './disk.ts';
import { CachedFolder } from './folder.ts';
import { Originals } from './originals.ts';

export type Guard = (real: string, shown: Attributes) => Promise<Attributes | undefined>;

/** For a view with `allowOther` that finds its own files: narrows what it shows of one to those who can reach the original. */
export function guardFor({ mountPath, covered }: ViewContext): Guard {
  const disk = new Disk(mountPath);
  const originals = new Originals(true);
  const folders = new Map<string, CachedFolder>();
  const folderAt = (path: string): CachedFolder => {
    if (!folders.has(path)) {
      // `covered` is a link to the folder under the mount, and the dot leads through it.
      const [real, above] = path === covered ? [`${covered}/.`, dirname(mountPath)] : [path, dirname(path)];
      folders.set(path, new CachedFolder(disk, real, real, path === '/' ? undefined : folderAt(above)));
    }
    return folders.get(path)!;
  };
  return async (real, shown) => {
    const safe = await originals.stat({ folder: folderAt(dirname(real)), name: basename(real) });
    return safe && { ...shown, mode: shown.mode & safe.mode, uid: safe.uid, gid: safe.gid };
  };
}
