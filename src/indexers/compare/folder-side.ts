import { join } from 'node:path';
import { causeOf } from '../../base/error.ts';
import type { Side, SideEntry } from '../../reports/compare/diff.ts';
import { bareMountPoints, NOT_MOUNTED } from '../catalog/absent-mounts.ts';
import { hashFile } from '../hash/hash-file.ts';
import { withShortPath } from '../walk/short-path.ts';
import { walkTree } from '../walk/walk-tree.ts';

/** What a comparison hears while it reads a folder. */
export interface ReadListener {
  onEntries(count: number): void;
  onBytes(count: number): void;
  onUnreadable(path: string, cause: string): void;
}

/**
 * A folder as it is now, to compare with what was recorded. `ignore` is in `.gitignore` syntax.
 * `mounts` are where the record has other file systems: an empty one is absent, and what it holds is unknown.
 */
export function folderSide(
  folder: string,
  ignore: readonly string[],
  reading: ReadListener,
  mounts: string[] = [],
): Required<Side> {
  const away = new Set(bareMountPoints(folder, mounts));
  async function* entries(): AsyncGenerator<SideEntry[]> {
    for await (const batch of walkTree(folder, { ignore })) {
      reading.onEntries(batch.entries.length);
      const bare = batch.entries.filter(({ path }) => away.has(path)).map(({ path }) => ({ path, cause: NOT_MOUNTED }));
      const unknown = [...batch.unreadable, ...bare];
      for (const { path, cause } of unknown) reading.onUnreadable(join(folder, path), cause);
      const unreadable = new Set(unknown.map(({ path }) => path));
      yield batch.entries.map((entry) => (unreadable.has(entry.path) ? { ...entry, unreadable: true } : entry));
    }
  }
  return {
    entries: entries(),
    hashOf(entry, algorithm) {
      const path = join(folder, entry.path);
      try {
        return withShortPath(path, (short) => hashFile(short, algorithm, (count) => reading.onBytes(count)));
      } catch (error) {
        reading.onUnreadable(path, causeOf(error));
        return undefined;
      }
    },
  };
}
