import fs from 'node:fs';
import { temporaryFor } from '../../base/atomic-write.ts';
import { isWithin } from '../../base/bytes.ts';
import { DIR, FILE, UNLISTED } from '../../store/snapshot/block.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { openSnapshot } from '../../store/snapshot/reader.ts';
import { createSortingSnapshot } from '../../store/snapshot/sorting-writer.ts';
import { TreeWriter } from '../../store/snapshot/tree-writer.ts';
import type { ScanNotes } from './rules.ts';

/**
 * Writes a database's snapshot from another tool's absolute paths, in any order, and returns how many it has.
 * A later scan treats it as the previous scan, and so keeps its entries for disks that are not connected.
 */
export async function databaseFromPaths(
  batches: Iterable<string[]>,
  output: string,
  meta: ScanNotes & Record<string, unknown>,
): Promise<number> {
  const sorted = temporaryFor(output);
  try {
    await sortInto(sorted, batches, meta);
    const snapshot = await openSnapshot(sorted);
    const writer = await TreeWriter.create(output, 'stamps');
    try {
      for await (const batch of snapshot.entries()) {
        for (const { path, type, mode } of batch) {
          const names = path === '' ? [] : path.split('/');
          const kind = type === 'dir' ? DIR : FILE;
          const wasGiven = mode !== undefined;
          writer.add(names.length, names.at(-1) ?? '', wasGiven ? kind : kind | UNLISTED);
        }
        if (writer.full) await writer.drain();
      }
      return (await writer.finish(meta)).entries;
    } catch (error) {
      await writer.abort();
      throw error;
    } finally {
      await snapshot.close();
    }
  } finally {
    fs.rmSync(sorted, { force: true });
  }
}

/** The sorting writer makes a folder of any path with others below it. Only the given paths get a mode, as a marker. */
async function sortInto(file: string, batches: Iterable<string[]>, { roots, rules }: ScanNotes): Promise<void> {
  const writer = await createSortingSnapshot(file, { metadata: true });
  const entryOf = (path: string): Entry => ({
    path: path.slice(1),
    type: rules.skip === 'files' || roots.includes(path) ? 'dir' : 'file',
    mode: 0o644,
  });
  try {
    for (const paths of batches)
      await writer.add(paths.filter((path) => roots.some((root) => isWithin(path, root))).map(entryOf));
    await writer.finish({});
  } catch (error) {
    await writer.abort();
    throw error;
  }
}
