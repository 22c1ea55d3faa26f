import fs from 'node:fs';
import { dirname } from 'node:path';
import { replaceFile, sweepTemporaries } from '../../base/atomic-write.ts';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { writePieces } from '../../base/write-pieces.ts';
import { exportText, fieldsDigest } from '../../formats/catalog-export/write.ts';
import { withScan } from '../../store/catalog/scan-meta.ts';
import { openFields } from '../../store/fields/store.ts';
import type { Entry, Snapshot } from '../../store/snapshot/entry.ts';
import { pathFacts } from '../path-facts.ts';

export interface WriteOrder {
  /** A real path. */
  file: string;
  /** The stamp of the file that may be replaced. Absent if there should be none. */
  replacing?: string;
  name: string;
  snapshot: string;
}

/** The file's new stamp, and the digest of the fields in it. */
interface Written {
  stamp: string;
  media?: string;
}

/** Writes a snapshot as an export, unless the file changes meanwhile, as under a `git pull`. */
export async function writeExport(order: WriteOrder, onProgress: OnProgress): Promise<Written> {
  const { file, replacing, name } = order;
  async function* counted(snapshot: Snapshot): AsyncGenerator<Entry[]> {
    let done = 0;
    for await (const batch of snapshot.entries()) {
      done += batch.length;
      onProgress({ activity: 'exporting', done, total: snapshot.totals.entries, unit: 'entries' });
      yield batch;
    }
  }
  fs.mkdirSync(fsPath(dirname(file)), { recursive: true });
  sweepTemporaries(dirname(file));
  let stamp = '';
  // The store stays open until this job ends.
  const fields = openFields(dirname(order.snapshot));
  await replaceFile(file, async (temporary) => {
    await withScan(order.snapshot, (snapshot, scan) =>
      writePieces(temporary, file, exportText(name, scan, counted(snapshot), fields)),
    );
    stamp = pathFacts(temporary).stamp!;
    if (pathFacts(file).stamp === replacing) return;
    throw new AlcoveError('refused', `${file} changed while its export was written`, { remedy: 'Try again.' });
  });
  return { stamp, media: fieldsDigest(fields) };
}
