import { basename, dirname } from 'node:path';
import type { Attributes, ViewContext } from '../views/view.ts';
import { Disk } from './disk.ts';
import { CachedFolder } from './folder.ts';
import { Originals } from './originals.ts';

export type Guard = (real: string, shown: Attributes) => Promise<Attributes | undefined>;

/** For a view with `allowOther`: narrows a file's permissions to the users who can reach the original. */
export function guardFor(context: ViewContext): Guard {
  const { mountPath, covered } = context;
  const disk = new Disk(mountPath);
  const originals = new Originals({ ...context, allowOther: true });
  const folders = new Map<string, CachedFolder>();
  const folderAt = (path: string): CachedFolder => {
    const known = folders.get(path);
    if (known) return known;
    // `covered` is a link to the folder under the mount, and the dot leads through it.
    const real = path === covered ? `${covered}/.` : path;
    const above = dirname(path === covered ? mountPath : path);
    const folder = new CachedFolder(disk, real, real, path === '/' ? undefined : folderAt(above));
    folders.set(path, folder);
    return folder;
  };
  return async (real, shown) => {
    const safe = await originals.stat({ folder: folderAt(dirname(real)), name: basename(real) });
    return safe && { ...shown, mode: shown.mode & safe.mode, uid: safe.uid, gid: safe.gid };
  };
}
