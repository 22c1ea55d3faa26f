import { createHash } from 'node:crypto';
import { randomId } from '../../../base/digest.ts';
import { AlcoveError } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import { entryLine } from '../../../formats/catalog-export/entry-line.ts';
import { algorithmOf } from '../../../indexers/hash/hash-file.ts';
import { ancestorsAfter, asEarlier, nextSerial } from '../../../store/catalog/history.ts';
import type { HashAlgorithm } from '../../../store/catalog/records.ts';
import { type ScanMeta, writeScan } from '../../../store/catalog/scan-meta.ts';
import { withDraft } from '../../../store/draft.ts';
import { commitScan } from '../../../store/indexes.ts';
import type { Entry } from '../../../store/snapshot/entry.ts';
import { catalogFolder, headFor, headToCommit, type Labels, outsidePass } from './commit.ts';

export interface ImportedScan extends Labels {
  /** When the other tool made it, in milliseconds since 1970. */
  at: number;
  free?: number;
  total?: number;
  origin?: string;
  /** In walk order, the root first. */
  entries(): Iterable<Entry[]> | AsyncIterable<Entry[]>;
}

/**
 * Stores another tool's entries as a catalog's current scan, bound to no disk. All earlier scans are kept.
 * Importing the same entries again changes nothing. An import never replaces a scan that Alcove made of the disk itself.
 */
export function importScan(paths: Paths, source: ImportedScan, signal?: AbortSignal): Promise<'stored' | 'unchanged'> {
  return withDraft(catalogFolder(paths, source.name), async (draft) => {
    const basis = headFor(paths, source);
    const current = basis.scans[0];
    const checksum = createHash('sha256');
    let hash: HashAlgorithm | undefined;
    async function* entriesWithChecksum(): AsyncGenerator<Entry[]> {
      for await (const batch of source.entries()) {
        signal?.throwIfAborted();
        checksum.update(batch.map(entryLine).join(''));
        const hashed = batch.find((entry) => entry.hash)?.hash;
        if (hashed) hash ??= algorithmOf(hashed);
        yield batch;
      }
    }
    const { at, free, total, origin } = source;
    const describe = (): ScanMeta => ({
      id: randomId(),
      at,
      free,
      total,
      origin,
      hash,
      rulesHash: '',
      warnings: [],
      ancestors: ancestorsAfter(current),
      serial: nextSerial(basis.scans),
      imported: checksum.digest('hex').slice(0, 16),
    });
    const scan = await writeScan(draft, entriesWithChecksum(), describe);
    if (basis.scans.some(({ imported }) => imported === scan.imported)) return 'unchanged';
    if (current?.binding) {
      throw new AlcoveError('refused', `the catalog "${source.name}" has its own scan of a disk, which is kept`, {
        remedy: 'Rename or remove it, to import under that name.',
      });
    }
    await outsidePass(paths, undefined, signal).commit(() => {
      const index = headToCommit(paths, source, basis);
      commitScan({ ...index, scans: asEarlier(index.scans), checked: undefined }, draft, scan);
    });
    return 'stored';
  });
}
