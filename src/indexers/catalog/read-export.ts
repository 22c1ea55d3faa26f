import { randomId } from '../../base/digest.ts';
import type { OnProgress } from '../../base/progress.ts';
import { alteredError } from '../../formats/catalog-export/inspect.ts';
import { ExportReader } from '../../formats/catalog-export/read.ts';
import { ancestorsAfter } from '../../store/catalog/history.ts';
import type { MarkCounts } from '../../store/catalog/marks.ts';
import { type NewScan, type ScanMeta, writeScan } from '../../store/catalog/scan-meta.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { Warnings } from './warnings.ts';

export interface ReadOrder {
  file: string;
  /** The snapshot file to write. */
  output: string;
  serial: number;
  /** Take a file that was edited by hand, as a new scan that descends from the one it names. */
  edited?: boolean;
}

/** Turns an export into a snapshot. `inFile` is the id of the scan that the file names. */
export async function readExport(order: ReadOrder, onProgress: OnProgress): Promise<{ scan: NewScan; inFile: string }> {
  const reader = new ExportReader(order.file);
  function* batches(): Generator<Entry[]> {
    let done = 0;
    for (const batch of reader.batches(true)) {
      done += batch.length;
      onProgress({ activity: 'reading', done, total: reader.scan.entries, unit: 'entries' });
      yield batch;
    }
  }
  const describe = (marks: MarkCounts): ScanMeta => {
    const scan = { ...reader.scan, media: undefined, serial: order.serial, warnings: unseenWarnings(marks) };
    if (!reader.altered) return scan;
    if (!order.edited) throw alteredError(order.file);
    return { ...scan, id: randomId(), ancestors: ancestorsAfter(scan) };
  };
  return { scan: await writeScan(order.output, batches(), describe), inFile: reader.scan.id };
}

/** An export carries no warnings, so those that matter on any machine are made again from its marks. */
function unseenWarnings({ unseen = 0, firstUnseen = [] }: MarkCounts): string[] {
  const warnings = new Warnings();
  for (const { path, cause } of firstUnseen) warnings.add(`${path || '.'}: not seen by the scan: ${cause}`);
  warnings.addUnlisted(unseen - firstUnseen.length);
  return warnings.lines;
}
