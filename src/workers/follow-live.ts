import type { Paths } from '../base/paths.ts';
import { selectorsIn } from '../base/resource-ref.ts';
import { watchFolders } from '../base/watch-folders.ts';
import { selectedIndexes } from '../fs/views/playlist/selected-indexes.ts';
import { isLogName } from '../store/changes/change-log.ts';
import { isFieldsName } from '../store/fields/layout.ts';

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
  const databases = selectedIndexes(paths, selectorsIn(places)).filter(({ kind }) => kind === 'Database');
  const folders = databases.map(({ folder }) => folder);
  return watchFolders(folders, (name) => {
    if ((follows.names && isLogName(name)) || (follows.tags && isFieldsName(name))) callback();
  });
}
