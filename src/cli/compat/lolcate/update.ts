import fs from 'node:fs';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError, unlessMissing } from '../../../base/error.ts';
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
import { reconcile } from '../../../reconciler/reconcile.ts';
import type { Report } from '../../../reconciler/report.ts';
import type { Request } from '../../../reconciler/requests.ts';
import { readIndex } from '../../../store/indexes.ts';
import type { Context } from '../../command.ts';
import { carryIndex } from '../../import/lolcate-index.ts';
import { counterpartOf, newName, noSuchDatabase, sourceOf } from './counterpart.ts';

export async function update(names: string[], context: Context): Promise<void> {
  const { paths, terminal } = context;
  const folder = lolcateFolder(paths);
  for (const name of names) {
    const isConfigured = lolcateNames(folder).includes(name);
    if (!isConfigured && !readIndex(paths, { kind: 'Database', name })) throw noSuchDatabase(name);
    const database = isConfigured ? checked(await readLolcateDatabase(folder, name), paths) : undefined;
    terminal.line(terminal.show(`Updating ${name}...`));
    terminal.flush();
    await (database ? updateFrom(database, context) : rescan(name, context));
  }
}

/** Takes lolcate's own index over, so that the first search needs no update. Returns the name that it has in Alcove. */
export async function adopt(database: LolcateDatabase, context: Context): Promise<string> {
  const { paths } = context;
  const file = lolcateIndexFile(paths, database.name);
  if (database.dirs.length === 0 || !fs.existsSync(fsPath(file)))
    throw new AlcoveError('not-found', `the database "${database.name}" is empty`, {
      remedy: '`lolcate --update` fills it.',
    });
  const resource = resourceOf(database, newName(paths, database), paths);
  await carryIndex(paths, resource, file);
  await carryOut({ goal: 'apply', declared: { source: sourceOf(database), resources: [resource] } }, context);
  return resource.name;
}

async function updateFrom(database: LolcateDatabase, context: Context): Promise<void> {
  const { paths, terminal } = context;
  const source = sourceOf(database);
  const counterpart = counterpartOf(paths, database);
  const resource = resourceOf(database, counterpart?.name ?? newName(paths, database), paths);
  if (!counterpart || counterpart.source === source) {
    const { changes } = await carryOut({ goal: 'apply', declared: { source, resources: [resource] } }, context);
    if (changes.some(({ action }) => action === 'index')) return;
  } else if (!indexesAlike(counterpart.spec as object, resource.spec)) {
    terminal.warn(
      `${labelOf(counterpart)} follows its manifest in ${counterpart.source}, which differs from ${database.file}`,
    );
  }
  await rescan(resource.name, context);
}

async function rescan(name: string, context: Context): Promise<void> {
  await carryOut({ goal: 'update', selectors: [`Database/${name}`] }, context);
}

async function carryOut(request: Request, { paths, terminal }: Context): Promise<Report> {
  const report = await reconcile(paths, request, {
    progress: ({ name }, progress) => terminal.progress(name, progress),
  });
  if (report.errors[0]) throw AlcoveError.from(report.errors[0]);
  for (const line of report.warnings.flatMap(({ lines }) => lines)) terminal.warn(line);
  return report;
}

function resourceOf(database: LolcateDatabase, name: string, { home }: Paths): ResourceOf<'Database'> {
  const metadata = { description: database.description };
  return makeResource('Database', name, databaseSpec(database, home).spec, { home, metadata });
}

function checked(database: LolcateDatabase, { home }: Paths): LolcateDatabase {
  const position = { file: database.file };
  if (database.dirs.length === 0) throw new AlcoveError('bad-input', '"dirs" lists no folder to index', { position });
  const absent = absoluteDirs(database, home).find(
    (dir) => !unlessMissing(() => fs.statSync(fsPath(dir)))?.isDirectory(),
  );
  if (absent === undefined) return database;
  throw new AlcoveError('not-found', `${absent} is not a folder`, {
    position,
    remedy: 'The index was left as it is. `alcove update` goes on without absent folders.',
  });
}
