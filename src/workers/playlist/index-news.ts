// Tells when the indexes may know something new about a playlist's lost entries.
import fs from 'node:fs';
import type { Paths } from '../../base/paths.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { rootsOf } from '../../fs/originals/index-roots.ts';
import { extensionOf } from '../../indexers/media/kinds.ts';
import { isLogName, logStamp, readLog } from '../../store/changes/change-log.ts';
import { indexFolder, listIndexes, snapshotFile, type StoredIndex } from '../../store/indexes.ts';

/** By an index's label, a text that differs once the index may have other files with certain endings. */
export type IndexStamps = Map<string, string>;

/** The kind by which a live database's log removes a name. */
const REMOVED = -1;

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
    const count = changes.filter(([name, kind]) => kind !== REMOVED && endings.has(extensionOf(name))).length;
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

/** Watches the logs of live databases. One may be declared along with the playlist, and have no folder to watch yet. */
export class LiveLogs {
  readonly #watches = new Map<string, fs.FSWatcher>();
  readonly #onChange: () => void;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** Call it again from time to time, for the databases that could not be watched. */
  watchOnly(paths: Paths, databases: string[]): void {
    const folders = databases.map((name) => indexFolder(paths, { kind: 'Database', name }));
    for (const folder of this.#watches.keys()) if (!folders.includes(folder)) this.#unwatch(folder);
    for (const folder of folders) {
      if (this.#watches.has(folder)) continue;
      try {
        const watch = fs.watch(folder, { persistent: false }, (_event, name) => {
          if (name && isLogName(name)) this.#onChange();
        });
        watch.on('error', () => this.#unwatch(folder));
        this.#watches.set(folder, watch);
      } catch {
        // The database has not been scanned yet, or the user has no watch left.
      }
    }
  }

  #unwatch(folder: string): void {
    this.#watches.get(folder)?.close();
    this.#watches.delete(folder);
  }
}
