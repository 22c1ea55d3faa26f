import fs from 'node:fs';
import { basename, join } from 'node:path';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError } from '../../../base/error.ts';
import { resolvePath } from '../../../base/paths.ts';
import { USUAL_CATALOG_NAMES } from '../../../formats/catcli/file-names.ts';
import { readCatalogFile } from '../../../formats/catcli/read.ts';
import type { OperationContext } from '../../operation.ts';
import { withProgress } from '../progress.ts';
import { type ForeignScan, importCatalogs, originOf } from './catalogs.ts';
import type { ImportedItem, ImportRequest } from './importer.ts';
import { summarizeScan } from './scan-summary.ts';

export async function* importCatcli(request: ImportRequest, context: OperationContext): AsyncGenerator<ImportedItem> {
  const scans: ForeignScan[] = [];
  for (const file of findCatalogFiles(request.path, context)) scans.push(...(await readScans(file, context)));
  yield* importCatalogs(scans, request.destination, context);
}

/** One scan for each storage of a catalog file. */
async function readScans(file: string, context: OperationContext): Promise<ForeignScan[]> {
  const { storages, warnings } = await withProgress(basename(file), context, (onProgress) =>
    readCatalogFile(file, onProgress),
  );
  const warn = (text: string): void => context.emit({ type: 'warning', text: `${file}: ${text}` });
  if (storages.length === 0) warn('it holds no storage');
  else for (const text of warnings) warn(text);

  const scans: ForeignScan[] = [];
  for (const storage of storages) {
    const at = storage.indexedAt ? storage.indexedAt * 1000 : Math.floor(fs.statSync(fsPath(file)).mtimeMs);
    const scan = { ...storage, tags: storage.tags ?? [], at, origin: originOf(file, storage.name) };
    scans.push({ scan, summary: await summarizeScan(storage, context.signal) });
  }
  return scans;
}

/** With no path, the tools' own variables count first, then the current folder, then the home folder. */
function findCatalogFiles(path: string | undefined, { cwd, paths }: OperationContext): string[] {
  if (path !== undefined) return fs.statSync(fsPath(path)).isDirectory() ? usualFilesIn([path]) : [path];
  const variables = [process.env.CATCLI_CATALOG_PATH, process.env.GOCATCLI_CATALOG];
  const named = variables.flatMap((value) => (value ? resolvePath(value, cwd, paths.home) : []));
  return named.length > 0 ? [...new Set(named)] : usualFilesIn([...new Set([cwd, paths.home])]);
}

/** The catalog files in the first of these folders that has any. */
function usualFilesIn(folders: string[]): string[] {
  for (const folder of folders) {
    const files = USUAL_CATALOG_NAMES.map((name) => join(folder, name)).filter((file) => fs.existsSync(fsPath(file)));
    if (files.length > 0) return files;
  }
  throw new AlcoveError('not-found', `there is no catcli.catalog or gocatcli.catalog in ${folders.join(' or ')}`, {
    remedy: 'Name the file: `alcove import catcli PATH`.',
  });
}
