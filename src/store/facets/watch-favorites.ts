import fs from 'node:fs';
import { join } from 'node:path';
import type { Paths } from '../../base/paths.ts';

/** Calls `onChange` when any collection's favourites may have changed, if a watch can be had. The result ends the watch. */
export function watchFavorites(paths: Paths, onChange: () => void): () => void {
  const own = join(paths.data, 'facets', 'own');
  let watcher: fs.FSWatcher | undefined;
  const watch = (): void => {
    watcher?.close();
    // Until the first record is written, the folder above is watched for this one to appear.
    const folder = [own, join(paths.data, 'facets')].find((each) => fs.existsSync(each)) ?? paths.data;
    const onEvent = (_event: string, name: string | null): void => {
      const isNearer = name === 'facets' || name === 'own';
      if (isNearer) watch();
      if (isNearer || name?.startsWith('fav-')) onChange();
    };
    try {
      watcher = fs.watch(folder, { persistent: false }, onEvent).on('error', () => undefined);
    } catch {
      // The change is then seen at the next listing.
    }
  };
  watch();
  return () => watcher?.close();
}
