import { AlcoveError } from '../../../base/error.ts';
import { counted } from '../../../base/quantities.ts';
import { labelOf } from '../../../base/resource-ref.ts';
import { inspectExport } from '../../../formats/catalog-export/inspect.ts';
import { fileChunks } from '../../../formats/text-file.ts';
import { pathFacts } from '../../../indexers/path-facts.ts';
import { relationOf } from '../../../store/catalog/history.ts';
import type { StoredIndex } from '../../../store/indexes.ts';
import type { OperationContext } from '../../operation.ts';
import { writeOutput } from '../../output.ts';
import { catalogEntries, catcliDocument, csvDocument, jsonlDocument, type ScannedCatalog } from './catalog-text.ts';

const FORCE_REMEDY = 'Name another file, or replace it with --force.';

export interface CatalogExport {
  format: 'jsonl' | 'csv' | 'catcli' | 'catalogfs';
  /** Absolute. Without it, standard output. */
  path?: string;
  force?: boolean;
}

/** Exports those of the catalogs that have been scanned. */
export async function exportCatalogs(
  indexes: StoredIndex[],
  request: CatalogExport,
  context: OperationContext,
): Promise<void> {
  const { format, path } = request;
  const catalogs = indexes.flatMap((index) => (index.scans[0] ? [{ index, scan: index.scans[0] }] : []));
  const [first] = catalogs;
  if (!first) {
    const subject = indexes[0] ? labelOf(indexes[0]) : 'the catalog';
    throw new AlcoveError('not-found', `${subject} has not been scanned yet`);
  }
  if (catalogs.length > 1 && (format === 'jsonl' || format === 'catalogfs')) {
    throw new AlcoveError('usage', `${format} holds one catalog, and ${catalogs.length} were named`);
  }
  switch (format) {
    case 'jsonl':
      return writeDocument(jsonlDocument(first), request, context, (file) => checkIsEarlierExport(file, first));
    case 'csv':
      return writeDocument(csvDocument(catalogs), request, context, (file) => checkIsNoExport(file, format));
    case 'catcli':
      return writeDocument(catcliDocument(catalogs), request, context, (file) => checkIsNoExport(file, format));
    case 'catalogfs':
      return writeCatalogFs(first, path, context);
  }
}

/** `guard` throws to keep a file that is in the way, since it may be the only copy of another machine's scan. */
async function writeDocument(
  document: AsyncIterable<string>,
  { path, force }: CatalogExport,
  context: OperationContext,
  guard: (file: string) => void,
): Promise<void> {
  if (path !== undefined && pathFacts(path).type === 'dir') {
    throw new AlcoveError('usage', `${path} is a folder`, { remedy: 'Name a file.' });
  }
  await writeOutput(document, path, context, {
    newFileMode: 0o600,
    note: false,
    checkReplaceable(file, { size }) {
      if (size > 0 && !force) guard(file);
    },
  });
}

/** jsonl replaces only an export of this scan, or of a scan that this one descends from. */
function checkIsEarlierExport(file: string, { scan }: ScannedCatalog): void {
  const found = inspectExport(file);
  if (found.is !== 'whole') throw new AlcoveError('refused', `${file} is not a whole export`, { remedy: FORCE_REMEDY });
  const relation = relationOf(found.scan, scan);
  if (relation === 'same' || relation === 'older') return;
  throw new AlcoveError('refused', `${file} holds a scan that this catalog does not descend from`, {
    remedy: FORCE_REMEDY,
  });
}

/** The other formats hold less than jsonl does, so they replace anything but a jsonl export. */
function checkIsNoExport(file: string, format: string): void {
  if (startsLikeCatcli(file)) return;
  const found = inspectExport(file);
  if (found.is === 'foreign' && found.problem.code !== 'newer-format') return;
  throw new AlcoveError('refused', `${file} is a catalog's export, which holds more than ${format} can`, {
    remedy: FORCE_REMEDY,
  });
}

/** A catcli catalog is JSON too, so it would otherwise pass for an export that is damaged. */
function startsLikeCatcli(file: string): boolean {
  const [start] = fileChunks(file);
  return /^\{\s*"children":/.test(start?.toString('latin1', 0, 100) ?? '');
}

async function writeCatalogFs(
  catalog: ScannedCatalog,
  folder: string | undefined,
  { emit }: OperationContext,
): Promise<void> {
  if (folder === undefined) {
    throw new AlcoveError('usage', 'a CatalogFS index is a folder', { remedy: 'Name it with -o PATH.' });
  }
  const { writeCatalogFsIndex } = await import('../../../formats/catalogfs/write-index.ts');
  const { setFileTimes } = await import('../../../fs/set-times.ts');
  const { skipped } = await writeCatalogFsIndex(folder, catalogEntries(catalog), setFileTimes);
  if (skipped === 0) return;
  emit({ type: 'warning', text: `${counted(skipped, 'special file')} left out: the format has no place for them` });
}
