import fs from 'node:fs';
import { join } from 'node:path';
import type { Paths } from '../base/paths.ts';
import { selectorsIn, selects } from '../base/resource-ref.ts';
import { isLogName } from '../store/changes/change-log.ts';
import { changesFile, fieldsFile } from '../store/fields/layout.ts';
import { listIndexes } from '../store/indexes.ts';

/**
 * Calls back whenever a live database among those that `places` pick has logged a change to its names or to its tags,
 * as far as those are followed. With no place, all are picked. The result ends that.
 */
export function onLiveChange(
  paths: Paths,
  places: readonly string[],
  follows: { names: boolean; tags: boolean },
  callback: () => void,
): () => void {
  const selectors = selectorsIn(places);
  const databases = listIndexes(paths, () => undefined).filter(
    (index) => index.kind === 'Database' && (selectors.length === 0 || selectors.some((each) => selects(each, index))),
  );
  const watches = databases.flatMap(({ folder }) => {
    try {
      const watch = fs.watch(folder, (_event, name) => {
        if (!name) return;
        const isOfTags = [fieldsFile(folder), changesFile(folder)].includes(join(folder, name));
        if ((follows.names && isLogName(name)) || (follows.tags && isOfTags)) callback();
      });
      return watch.on('error', () => undefined);
    } catch {
      // The user has no watch left, or the database has just been removed.
      return [];
    }
  });
  return () => watches.forEach((watch) => watch.close());
}
