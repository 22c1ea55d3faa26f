// A catalog's snapshot describes itself, so that a head can be rebuilt and an export depends on the snapshot alone.
import { AlcoveError } from '../../base/error.ts';
import type { ScanRecord } from '../indexes.ts';
import type { Entry, Snapshot, Totals } from '../snapshot/entry.ts';
import { openSnapshot } from '../snapshot/reader.ts';
import { createSnapshot } from '../snapshot/writer.ts';
import { countMarks, type MarkCounts, noMarks, type ScanMarks } from './marks.ts';

/** What is known of a scan before its entries are counted. */
export type ScanMeta = Omit<ScanRecord, 'fileSize' | 'entries' | 'files' | 'size' | 'undone'> & ScanMarks;

/** A scan whose snapshot is written, but not yet committed. */
export type NewScan = ScanMeta & Totals;

export function scanOf({ meta, totals }: Snapshot, file: string): NewScan {
  const scan = meta.scan as ScanMeta | undefined;
  if (typeof scan?.id !== 'string') throw new AlcoveError('damaged', `${file} does not say which scan it holds`);
  return { ...scan, ...totals };
}

/** Writes a catalog's snapshot, or on a failure leaves no file. `describe` is called once the entries have ended. */
export async function writeScan(
  file: string,
  batches: AsyncIterable<Entry[]> | Iterable<Entry[]>,
  describe: (marks: MarkCounts) => ScanMeta,
  isScratch?: () => boolean,
): Promise<NewScan> {
  const writer = await createSnapshot(file, { metadata: true, isScratch });
  try {
    const marks = noMarks();
    for await (const batch of batches) {
      countMarks(marks, batch);
      await writer.add(batch);
    }
    const scan = { ...describe(marks), ...marks };
    return { ...scan, ...(await writer.finish({ scan })) };
  } catch (error) {
    await writer.abort();
    throw error;
  }
}

/** Opens a catalog's snapshot for as long as `use` runs. */
export async function withScan<T>(
  file: string,
  use: (snapshot: Snapshot, scan: NewScan) => Promise<T> | T,
): Promise<T> {
  const snapshot = await openSnapshot(file);
  try {
    return await use(snapshot, scanOf(snapshot, file));
  } finally {
    await snapshot.close();
  }
}
