import fs from 'node:fs/promises';
import { fsPath } from '../base/bytes.ts';
import { namesIn } from '../indexers/names-in.ts';
import type { Disks } from './games-folders.ts';

/** Looks at the board's disks from this process. A share may hang it, so the reconciler must not use this. */
export function localDisks(misterRoot: string): Disks {
  return {
    misterRoot,
    silent: new Set(),
    namesIn: (folder) => Promise.resolve(namesIn(folder)),
    isFolder: (path) =>
      fs.stat(fsPath(path)).then(
        (stats) => stats.isDirectory(),
        () => false,
      ),
  };
}
