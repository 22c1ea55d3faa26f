import fs from 'node:fs';
import { join } from 'node:path';
import { sweepTemporaries, temporaryFor } from '../../../base/atomic-write.ts';
import { AlcoveError } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import { type IndexHead, indexFolder, readIndex, type StoredIndex } from '../../../store/indexes.ts';
import { makePrivateFolder } from '../../../store/json-file.ts';

/** What a head says that the manifest decides. */
export type Labels = Pick<IndexHead, 'name' | 'description' | 'tags'>;

/** A catalog's head as it is now, or a new one. */
export function headFor(paths: Paths, labels: Labels): StoredIndex {
  const ref = { kind: 'Catalog', name: labels.name } as const;
  const { description, tags } = labels;
  return { scans: [], ...readIndex(paths, ref), ...ref, description, tags, folder: indexFolder(paths, ref) };
}

/** The head at the time of a commit. Work that was done on top of another scan than the current one is worthless. */
export function headAfter(paths: Paths, labels: Labels, basis: StoredIndex | undefined): StoredIndex {
  const index = headFor(paths, labels);
  if (index.scans[0]?.id === basis?.scans[0]?.id) return index;
  throw new AlcoveError('refused', `the catalog "${labels.name}" was changed meanwhile`, { remedy: 'Try again.' });
}

/** Gives `work` a name for a new snapshot in a catalog's folder, and removes the file unless it has been committed. */
export async function withDraft<T>(paths: Paths, name: string, work: (draft: string) => Promise<T>): Promise<T> {
  const folder = indexFolder(paths, { kind: 'Catalog', name });
  makePrivateFolder(folder);
  sweepTemporaries(folder);
  const draft = temporaryFor(join(folder, 'draft'));
  try {
    return await work(draft);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/**
 * A job keeps little alive, so collecting early costs little time, and holds a million entries under 200 MB. So small a
 * heap is collected sooner than other threads would wake, and the cores are busy with the walk.
 */
export const JOB_FLAGS = ['--max-semi-space-size=2', '--heap-growing-percent=30', '--single-threaded-gc'];
