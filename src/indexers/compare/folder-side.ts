import { join } from 'node:path';
import { causeOf } from '../../base/error.ts';
import type { Side, SideEntry } from '../../search/compare/diff.ts';
import { hashFile } from '../hash/hash-file.ts';
import { withShortPath } from '../walk/short-path.ts';
import { walkTree } from '../walk/walk-tree.ts';

/** What a comparison hears while it reads a folder. */
export interface Reading {
  onEntries(count: number): void;
  onBytes(count: number): void;
  onUnreadable(path: string, cause: string): void;
}

/** A folder as it is now, to compare with what was recorded. `ignore` is in `.gitignore` syntax. */
export function folderSide(folder: string, ignore: readonly string[], reading: Reading): Required<Side> {
  async function* entries(): AsyncGenerator<SideEntry[]> {
    for await (const batch of walkTree(folder, { ignore })) {
      reading.onEntries(batch.entries.length);
      for (const { path, cause } of batch.unreadable) reading.onUnreadable(join(folder, path), cause);
      const unreadable = new Set(batch.unreadable.map(({ path }) => path));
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
