import fs from 'node:fs';
import { join } from 'node:path';
import type { Paths } from '../../base/paths.ts';
import { watchFolders } from '../../base/watch-folders.ts';

/** Calls `onChange` when any collection's favourites may have changed, if a watch can be had. The result ends the watch. */
export function watchFavorites(paths: Paths, onChange: () => void): () => void {
  const own = join(paths.data, 'facets', 'own');
  let unwatch: (() => void) | undefined;
  const watch = (): void => {
    unwatch?.();
    // Until the first record is written, the folder above is watched for this one to appear.
    const folder = [own, join(paths.data, 'facets')].find((each) => fs.existsSync(each)) ?? paths.data;
    unwatch = watchFolders([folder], (name) => {
      const isNearer = name === 'facets' || name === 'own';
      if (isNearer) watch();
      if (isNearer || name.startsWith('fav-')) onChange();
    });
  };
  watch();
  return () => unwatch?.();
}
