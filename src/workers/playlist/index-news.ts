// Tells when the indexes may know something new about a playlist's lost entries.
import { extensionOf } from '../../base/entry-path.ts';
import type { Paths } from '../../base/paths.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { rootsOf } from '../../fs/originals/index-roots.ts';
import { logStamp, readLog } from '../../store/changes/change-log.ts';
import { GONE } from '../../store/changes/change-tree.ts';
import { listIndexes, snapshotFile, type StoredIndex } from '../../store/indexes.ts';

/** By an index's label, a text that differs once the index may have other files with certain endings. */
export type IndexStamps = Map<string, string>;

/** Makes a function that gives the stamps of the indexes that can be searched now. `paths` of lost entries give the endings. */
export function indexStamper(paths: Paths, lostPaths: string[]): () => IndexStamps {
  const endingOf = (path: string): string => extensionOf(path.slice(path.search(/[^/\\]*$/)));
  const endings = new Set(lostPaths.map(endingOf));
  const counted = new Map<string, { stamp: string; count: number }>();

  // A home folder changes all the time, and a file that has been deleted for good must not be looked for at each change.
  const namesAdded = (snapshot: string): number => {
    const stamp = logStamp(snapshot);
    if (stamp === undefined) return 0;
    const known = counted.get(snapshot);
    if (known?.stamp === stamp) return known.count;
    const changes = readLog(snapshot).batches.flatMap(({ folders }) => folders.flatMap(([, names]) => names));
    const count = changes.filter(([name, kind]) => kind !== GONE && endings.has(extensionOf(name))).length;
    counted.set(snapshot, { stamp, count });
    return count;
  };

  return () => {
    const indexes = listIndexes(paths, () => undefined);
    const roots = rootsOf(indexes);
    const stampOf = (index: StoredIndex): [string, string][] => {
      const [scan] = index.scans;
      const root = roots.get(labelOf(index));
      if (!scan || root === undefined) return [];
      return [[labelOf(index), `${scan.id} ${namesAdded(snapshotFile(index.folder, scan))} ${root}`]];
    };
    return new Map(indexes.flatMap(stampOf));
  };
}
