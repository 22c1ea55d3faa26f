import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError, causeOf } from '../../../base/error.ts';
import { counted } from '../../../base/quantities.ts';
import {
  FIRST_TYPES,
  type LolcateDatabase,
  lolcateNames,
  readLolcateDatabase,
  readLolcateTypes,
} from '../../../formats/lolcate/config.ts';
import { databaseSpec, indexesAlike, lolcateFolder, lolcateIndexFile } from '../../../formats/lolcate/spec.ts';
import { translateCasedRegex } from '../../../formats/rust-regex/translate.ts';
import { makeResource } from '../../../manifests/validate.ts';
import { readInventory } from '../../../store/inventory.ts';
import { aliasSource, counterpartOf, isImportOf, newCounterpartName } from '../../compat/lolcate/counterpart.ts';
import type { OperationContext } from '../../operation.ts';
import type { Destination } from './destination.ts';
import { resourceNameFor } from './free-name.ts';
import { alreadyImported, importedAs, type ImportedItem, type ImportRequest } from './importer.ts';
import { checkLolcateIndex, importLolcateIndex } from './lolcate-index.ts';

export async function* importLolcate(request: ImportRequest, context: OperationContext): AsyncGenerator<ImportedItem> {
  const { paths, signal } = context;
  const { path = lolcateFolder(paths), destination } = request;
  const folder = findConfigFolder(path);
  const types = (await readLolcateTypes(folder)) ?? [];
  const databases = await Promise.all(lolcateNames(folder).map((name) => readLolcateDatabase(folder, name)));
  // A damaged index stops the import before anything is stored.
  for (const database of databases) {
    const indexFile = indexFileOf(database, context);
    if (indexFile) checkLolcateIndex(indexFile);
  }
  for (const database of databases) {
    signal.throwIfAborted();
    const item = await importDatabase(database, destination, context);
    if (item) yield item;
  }
  for (const [name, regex] of types) {
    const item = importType(name, regex, destination, context);
    if (item) yield item;
  }
}

/** The user may name lolcate's folder, the folder above it, or its config.toml. */
function findConfigFolder(path: string): string {
  const start = basename(path) === 'config.toml' ? dirname(path) : path;
  const folder = [join(start, 'lolcate'), start].find((each) => lolcateNames(each).length > 0);
  if (folder) return folder;
  throw new AlcoveError('not-found', `there are no lolcate databases in ${path}`, {
    remedy: 'Name the folder that has a sub-folder with a config.toml for each: `alcove import lolcate PATH`.',
  });
}

/** Undefined if lolcate has not indexed that database. */
function indexFileOf({ name }: LolcateDatabase, { paths }: OperationContext): string | undefined {
  const file = lolcateIndexFile(paths, name);
  return fs.existsSync(fsPath(file)) ? file : undefined;
}

/** Undefined, after a warning, if the database is left out. */
async function importDatabase(
  database: LolcateDatabase,
  destination: Destination,
  context: OperationContext,
): Promise<ImportedItem | undefined> {
  const { paths } = context;
  const { home } = paths;
  const warn = (text: string): void => context.emit({ type: 'warning', text });
  if (database.dirs.length === 0) {
    warn(`the database "${database.name}" is left out: it lists no folders`);
    return undefined;
  }
  const { spec, warnings } = databaseSpec(database, home);
  const counterpart = counterpartOf(paths, database);
  const aliasName = counterpart?.source === aliasSource(database) ? counterpart.name : undefined;
  const declared = destination.resources.find((each) => isImportOf(each, database, home));
  const earlier = declared ?? (aliasName === undefined ? counterpart : undefined);
  if (earlier) {
    const { name } = earlier;
    if (!indexesAlike(earlier.spec as object, makeResource('Database', name, spec, { home }).spec)) {
      const difference = `Database/${name} differs from lolcate's "${database.name}" by now`;
      warn(`${difference}, and is left as it is; \`alcove edit ${name}\` changes it`);
    }
    return alreadyImported(`Database/${name}`);
  }

  // A database that `as lolcate` made is taken over, with its name and its index.
  const isDeclared = (name: string): boolean => destination.declares({ kind: 'Database', name });
  const takesOver = aliasName !== undefined && !isDeclared(aliasName);
  const name = takesOver ? aliasName : newCounterpartName(paths, database, isDeclared);
  const resource = makeResource('Database', name, spec, { home, metadata: { description: database.description } });
  for (const warning of warnings) warn(`Database/${name}: ${warning}`);
  const indexFile = takesOver ? undefined : indexFileOf(database, context);
  const pathCount = indexFile === undefined ? undefined : await importLolcateIndex(paths, resource, indexFile);
  destination.declare(resource, spec, database.description);
  const details = [
    counted(database.dirs.length, 'folder'),
    counted(resource.spec.ignore.length, 'ignore rule'),
    pathCount === undefined ? 'indexed by Alcove' : `${counted(pathCount, 'path')} from lolcate's index`,
  ];
  return { isNew: true, subject: importedAs('Database', name, database.name), detail: details.join(', ') };
}

/** Undefined, after a warning, if the type is left out. */
function importType(
  foreignName: string,
  regex: string,
  destination: Destination,
  { paths, emit }: OperationContext,
): ImportedItem | undefined {
  const name = resourceNameFor(foreignName);
  const subject = `FileType/${name}`;
  const leaveOut = (why: string): undefined => {
    emit({ type: 'warning', text: `the type "${foreignName}" is left out: ${why}` });
  };
  let pattern: string;
  try {
    // A leading ".*" changes no result, and only makes a search slower.
    pattern = translateCasedRegex(regex.replace(/^\.\*(?=[^*+?{|])/, '')) || '.';
  } catch (error) {
    return leaveOut(causeOf(error));
  }
  const resources = [...destination.resources, ...readInventory(paths).resources];
  const existing = resources.find((each) => each.kind === 'FileType' && each.name === name);
  if (existing) {
    const isSame = (existing.spec as { pattern?: string }).pattern === pattern;
    return isSame ? alreadyImported(subject) : leaveOut(`${subject} is already declared, with another meaning`);
  }
  const description = isDefaultType(foreignName, regex) ? "lolcate's own. Remove it for Alcove's wider one." : '';
  destination.declare({ kind: 'FileType', name }, { pattern }, description);
  return { isNew: true, subject, detail: pattern };
}

/** Whether a type is still as lolcate first wrote it, with or without `adoc` among the documents. */
function isDefaultType(name: string, regex: string): boolean {
  return [regex, regex.replace('|txt)', '|txt|adoc)')].includes(FIRST_TYPES[name] ?? '');
}
