import { basename } from 'node:path';
import { extensionOf } from '../../base/entry-path.ts';
import { readMountTable } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';
import type { OnProgress } from '../../base/progress.ts';
import { Searcher } from '../../search/search.ts';
import { locateCatalog } from '../disks/locate.ts';

/** What lies in one of these was thrown away or is a former state, and has not moved there. */
const SET_ASIDE =
  /\/(\.Trash(es|-\d+)?|Trash\/files|\$RECYCLE\.BIN|[#@]recycle|\.recycle|\.snapshots?|\.zfs|\.stversions|\.alcove-export)\//i;

/** Stands for the ending of a folder, whose name may end in anything. */
export const FOLDER_ENDING = '/';

export interface IndexedPath {
  /** Absolute. */
  path: string;
  ending: string;
}

/** In lower case, without the dot. */
export function endingOf(path: string): string {
  return extensionOf(basename(path));
}

/** The files with these endings in all databases, and in the catalogs whose disks are connected. Each comes once. */
export async function indexedPaths(
  paths: Paths,
  isWanted: (ending: string) => boolean,
  onProgress: OnProgress,
): Promise<IndexedPath[]> {
  const searcher = new Searcher(paths);
  const mounts = readMountTable();
  // `status` tells of an index that can't be read, and the others may still know the file.
  const query = { onProblem: () => undefined };
  const found = new Map<string, IndexedPath>();
  let done = 0;
  try {
    for (const index of searcher.indexes(query)) {
      const root = index.kind === 'Database' ? '' : locateCatalog(index, mounts)?.replace(/\/?$/, '/');
      if (root === undefined) continue;
      for await (const { entries } of searcher.search(query, [index])) {
        done += entries.length;
        onProgress({ activity: 'searching', done, unit: 'entries' });
        for (const entry of entries) {
          if (entry.member || (entry.type !== 'file' && entry.type !== 'dir')) continue;
          const ending = entry.type === 'dir' ? FOLDER_ENDING : endingOf(entry.path);
          const path = root + entry.path;
          if (isWanted(ending) && !SET_ASIDE.test(path)) found.set(path, { path, ending });
        }
      }
    }
    return [...found.values()];
  } finally {
    await searcher.close();
  }
}
