// lolcate's `--update`. Its configuration becomes a Database resource in memory, which is applied like any other.
import fs from 'node:fs';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError, unlessMissing } from '../../../base/error.ts';
import { refuseToLockOut } from '../../../base/ownership.ts';
import type { Paths } from '../../../base/paths.ts';
import { labelOf } from '../../../base/resource-ref.ts';
import { type LolcateDatabase, lolcateNames, readLolcateDatabase } from '../../../formats/lolcate/config.ts';
import {
  absoluteDirs,
  databaseSpec,
  indexesAlike,
  lolcateFolder,
  lolcateIndexFile,
} from '../../../formats/lolcate/spec.ts';
import type { ResourceOf } from '../../../manifests/resource.ts';
import { makeResource } from '../../../manifests/validate.ts';
import type { Report } from '../../../reconciler/report.ts';
import type { Request } from '../../../reconciler/requests.ts';
import { readIndex } from '../../../store/indexes.ts';
import type { OperationContext } from '../../operation.ts';
import { runRequest } from '../../reconcile/run-request.ts';
import { importLolcateIndex } from '../../transfer/import/lolcate-index.ts';
import { aliasSource, counterpartOf, emptyDatabase, newCounterpartName, noSuchDatabase } from './counterpart.ts';

/** Indexes a database's folders again. `onStart` is called once its configuration has been found sound. */
export async function updateDatabase(name: string, context: OperationContext, onStart: () => void): Promise<void> {
  const { paths } = context;
  const folder = lolcateFolder(paths);
  if (!lolcateNames(folder).includes(name)) {
    // lolcate's files may have been deleted after an import.
    if (!readIndex(paths, { kind: 'Database', name })) throw noSuchDatabase(name);
    onStart();
    return rescan(name, context);
  }
  const database = await readLolcateDatabase(folder, name);
  checkFolders(database, paths);
  onStart();
  await updateCounterpart(database, context);
}

/** Takes over lolcate's own index, so that the first search needs no update. Returns the database's name in Alcove. */
export async function adoptIndex(database: LolcateDatabase, context: OperationContext): Promise<string> {
  const { paths } = context;
  const file = lolcateIndexFile(paths, database.name);
  if (database.dirs.length === 0 || !fs.existsSync(fsPath(file))) throw emptyDatabase(database.name);
  refuseToLockOut(paths.data);
  const resource = resourceFor(database, newCounterpartName(paths, database), paths);
  await importLolcateIndex(paths, resource, file);
  await runOrThrow({ goal: 'apply', declared: { source: aliasSource(database), resources: [resource] } }, context);
  return resource.name;
}

async function updateCounterpart(database: LolcateDatabase, context: OperationContext): Promise<void> {
  const { paths, emit } = context;
  const source = aliasSource(database);
  const counterpart = counterpartOf(paths, database);
  const resource = resourceFor(database, counterpart?.name ?? newCounterpartName(paths, database), paths);
  if (!counterpart || counterpart.source === source) {
    const { changes } = await runOrThrow({ goal: 'apply', declared: { source, resources: [resource] } }, context);
    // Applying a new or changed configuration scans the folders, and once is enough.
    if (changes.some(({ role }) => role === 'build')) return;
  } else if (!indexesAlike(counterpart.spec as object, resource.spec)) {
    const text = `${labelOf(counterpart)} follows its manifest in ${counterpart.source}, which differs from ${database.file}`;
    emit({ type: 'warning', text });
  }
  await rescan(resource.name, context);
}

async function rescan(name: string, context: OperationContext): Promise<void> {
  await runOrThrow({ goal: 'update', selectors: [`Database/${name}`] }, context);
}

/** lolcate stops at its first error. */
async function runOrThrow(request: Request, context: OperationContext): Promise<Report> {
  const report = await runRequest(context, request);
  const [error] = report.errors;
  if (error) throw AlcoveError.from(error);
  for (const text of report.warnings.flatMap(({ lines }) => lines)) context.emit({ type: 'warning', text });
  return report;
}

function resourceFor(database: LolcateDatabase, name: string, { home }: Paths): ResourceOf<'Database'> {
  const metadata = { description: database.description };
  return makeResource('Database', name, databaseSpec(database, home).spec, { home, metadata });
}

/** lolcate updates a database only if it has folders, and all of them are there. */
function checkFolders(database: LolcateDatabase, { home }: Paths): void {
  const position = { file: database.file };
  if (database.dirs.length === 0) throw new AlcoveError('bad-input', '"dirs" lists no folder to index', { position });
  for (const dir of absoluteDirs(database, home)) {
    if (unlessMissing(() => fs.statSync(fsPath(dir)))?.isDirectory()) continue;
    throw new AlcoveError('not-found', `${dir} is not a folder`, {
      position,
      remedy: 'The index was left as it is. `alcove update` goes on without absent folders.',
    });
  }
}
