// Brings a live database's fields up to a few changed files, without writing all the others again.
import type { OnProgress } from '../../base/progress.ts';
import { changeFields } from '../../store/fields/changes.ts';
import type { FieldRecord } from '../../store/fields/fields.ts';
import { openFields } from '../../store/fields/store.ts';
import { compactFields } from '../../store/fields/write.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { knownRecord, type StampedFile, stampOnDisk } from './known-records.ts';
import { ReaderPool } from './reader-pool.ts';

export interface MediaChange {
  /** Files that are new, moved in or rewritten. One that proves to be unchanged is not read. */
  changed: string[];
  /** Files, or whole folders, that have gone. */
  removed: string[];
}

/** Every search lays the log over the fields, so a longer one is taken into them. */
const LONGEST_LOG = 4000;
const FILES_PER_TASK = 64;

export async function followChanges(
  { index, changed, removed }: MediaChange & { index: Pick<StoredIndex, 'kind' | 'folder' | 'scans'> },
  onProgress: OnProgress,
): Promise<void> {
  const put: FieldRecord[] = [];
  const report = (): void =>
    onProgress({ activity: 'reading tags', done: put.length, total: changed.length, unit: 'entries' });
  const store = openFields(index.folder);
  const unknown: StampedFile[] = [];
  for (const path of changed) {
    report();
    const file = stampOnDisk(path);
    const known = file && (await knownRecord(store, file, (former) => !stampOnDisk(former)));
    if (known) put.push(known);
    else if (file) unknown.push(file);
  }
  store?.close();

  // What a file said before it changed must not outlive a failure to read it.
  const remove = [...removed, ...unknown.map(({ path }) => path)];
  const pool = new ReaderPool(false, report);
  async function read(files: StampedFile[]): Promise<void> {
    const readings = await pool.read(files.map(({ path }) => ({ path })));
    for (const [at, file] of files.entries()) {
      const reading = readings[at] ?? {};
      if (!('unreadable' in reading)) put.push({ ...file, ...reading });
    }
    report();
  }
  const tasks: Promise<void>[] = [];
  while (unknown.length > 0) tasks.push(read(unknown.splice(0, FILES_PER_TASK)));
  await Promise.all(tasks).finally(() => pool.close());

  changeFields(index.folder, { remove, put });
  if ((store?.changeCount ?? 0) + remove.length + put.length > LONGEST_LOG) await compactFields(index);
}
