import { join } from 'node:path';
import { causeOf } from '../../base/error.ts';
import type { Side, SideEntry } from '../../reports/compare/diff.ts';
import { bareMountPoints, NOT_MOUNTED } from '../catalog/absent-mounts.ts';
import { hashFile } from '../hash/hash-file.ts';
import { withShortPath } from '../walk/short-path.ts';
import { walkTree } from '../walk/walk-tree.ts';

/** Is told how the reading of a folder goes. */
export interface ReadListener {
  onEntries(count: number): void;
  onBytes(count: number): void;
  onUnreadable(path: string, cause: string): void;
}

/**
 * A folder as it is now, to compare with what was recorded. `ignore` is in `.gitignore` syntax.
 * `mounts` are the mount points that the scan met. If one is empty now, its contents count as unknown, not as removed.
 * So do those of the folders in `covered`, which gives the cause for each.
 */
export function folderSide(
  folder: string,
  ignore: readonly string[],
  listener: ReadListener,
  mounts: string[] = [],
  covered: ReadonlyMap<string, string> = new Map(),
): Required<Side> {
  const hidden = new Map(covered);
  for (const path of bareMountPoints(folder, mounts)) hidden.set(path, NOT_MOUNTED);
  async function* entries(): AsyncGenerator<SideEntry[]> {
    for await (const batch of walkTree(folder, { ignore })) {
      listener.onEntries(batch.entries.length);
      const hiddenHere = batch.entries.flatMap(({ path }) => {
        const cause = hidden.get(path);
        return cause === undefined ? [] : { path, cause };
      });
      const unknown = [...batch.unreadable, ...hiddenHere];
      for (const { path, cause } of unknown) listener.onUnreadable(join(folder, path), cause);
      const unreadable = new Set(unknown.map(({ path }) => path));
      yield batch.entries.map((entry) => (unreadable.has(entry.path) ? { ...entry, unreadable: true } : entry));
    }
  }
  return {
    entries: entries(),
    hashOf(entry, algorithm) {
      const path = join(folder, entry.path);
      try {
        return withShortPath(path, (short) => hashFile(short, algorithm, (count) => listener.onBytes(count)));
      } catch (error) {
        listener.onUnreadable(path, causeOf(error));
        return undefined;
      }
    },
  };
}
