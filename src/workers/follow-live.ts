import fs from 'node:fs';
import type { Paths } from '../base/paths.ts';
import { selects } from '../base/resource-ref.ts';
import { isLogName } from '../store/changes/change-log.ts';
import { listIndexes } from '../store/indexes.ts';

/**
 * Calls back whenever a live database among those that the selectors pick has logged a change. With no selector, all
 * are picked. The result ends that.
 */
export function onLiveChange(paths: Paths, selectors: readonly string[], callback: () => void): () => void {
  const databases = listIndexes(paths, () => undefined).filter(
    (index) => index.kind === 'Database' && (selectors.length === 0 || selectors.some((each) => selects(each, index))),
  );
  const watches = databases.flatMap(({ folder }) => {
    try {
      const watch = fs.watch(folder, (_event, name) => {
        if (name && isLogName(name)) callback();
      });
      return watch.on('error', () => undefined);
    } catch {
      // The user has no watch left, or the database has just been removed.
      return [];
    }
  });
  return () => watches.forEach((watch) => watch.close());
}
