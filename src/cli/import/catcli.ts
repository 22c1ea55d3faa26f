import fs from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { resolvePath } from '../../base/paths.ts';
import { readCatalogFile } from '../../formats/catcli/read.ts';
import type { ImportedScan } from '../../reconciler/parts/catalog/import-scan.ts';
import type { Context } from '../command.ts';
import { bringCatalogs, originOf, type Survey, surveyScan } from './catalogs.ts';
import type { ImportRequest } from './destination.ts';

const USUAL_NAMES = ['catcli.catalog', 'gocatcli.catalog', 'gocatcli.toml'];

export async function importCatcli({ path, destination }: ImportRequest, context: Context): Promise<void> {
  const { terminal } = context;
  const scans: [ImportedScan, Survey][] = [];
  for (const file of catalogFiles(path, context)) {
    const { storages, warnings } = await readCatalogFile(file, (progress) =>
      terminal.progress(basename(file), progress),
    );
    terminal.progress(basename(file), undefined);
    for (const warning of storages.length > 0 ? warnings : ['it holds no storage'])
      terminal.warn(`${file}: ${warning}`);
    for (const storage of storages) {
      const at = storage.indexedAt ? storage.indexedAt * 1000 : Math.floor(fs.statSync(fsPath(file)).mtimeMs);
      const origin = originOf(file, storage.name);
      scans.push([{ ...storage, tags: storage.tags ?? [], at, origin }, await surveyScan(storage)]);
    }
  }
  await bringCatalogs(scans, destination, context);
}

function catalogFiles(path: string | undefined, { env, paths }: Context): string[] {
  if (path !== undefined && !fs.statSync(fsPath(path)).isDirectory()) return [path];
  const named = [env.CATCLI_CATALOG_PATH, env.GOCATCLI_CATALOG].flatMap((each) =>
    each ? resolvePath(each, '.', paths.home) : [],
  );
  if (path === undefined && named.length > 0) return [...new Set(named)];
  const folders = path === undefined ? [resolve('.'), paths.home] : [path];
  for (const folder of folders) {
    const found = USUAL_NAMES.map((name) => join(folder, name)).filter((file) => fs.existsSync(fsPath(file)));
    if (found.length > 0) return found;
  }
  throw new AlcoveError(
    'not-found',
    `there is no catcli.catalog or gocatcli.catalog in ${[...new Set(folders)].join(' or ')}`,
    {
      remedy: 'Name the file: `alcove import catcli PATH`.',
    },
  );
}
