import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError, causeOf } from '../../base/error.ts';
import { counted } from '../../base/quantities.ts';
import {
  FIRST_TYPES,
  type LolcateDatabase,
  lolcateNames,
  readLolcateDatabase,
  readLolcateTypes,
} from '../../formats/lolcate/config.ts';
import { lolcatePaths } from '../../formats/lolcate/paths.ts';
import { databaseSpec, indexesAlike, lolcateFolder, lolcateIndexFile } from '../../formats/lolcate/spec.ts';
import { translateCasedRegex } from '../../formats/rust-regex/translate.ts';
import { makeResource } from '../../manifests/validate.ts';
import { readInventory } from '../../store/inventory.ts';
import type { Context } from '../command.ts';
import { counterpartOf, newName, sourceOf, standsFor } from '../compat/lolcate/counterpart.ts';
import type { Destination, ImportRequest } from './destination.ts';
import { carryIndex } from './lolcate-index.ts';
import { freeName } from './names.ts';

export async function importLolcate({ path, destination }: ImportRequest, context: Context): Promise<void> {
  const given = path ?? lolcateFolder(context.paths);
  const place = basename(given) === 'config.toml' ? dirname(given) : given;
  const folder = [join(place, 'lolcate'), place].find((each) => lolcateNames(each).length > 0);
  if (!folder) {
    throw new AlcoveError('not-found', `there are no lolcate databases in ${given}`, {
      remedy: 'Name the folder that has a sub-folder with a config.toml for each: `alcove import lolcate PATH`.',
    });
  }
  const types = (await readLolcateTypes(folder)) ?? [];
  const databases = await Promise.all(lolcateNames(folder).map((name) => readLolcateDatabase(folder, name)));
  const indexes = databases.map(({ name }) => checkedIndex(lolcateIndexFile(context.paths, name)));
  for (const [at, database] of databases.entries()) await bringDatabase(database, indexes[at], destination, context);
  for (const [name, regex] of types) bringType(name, regex, destination, context);
}

/** The file, if it is there. It is read through, so that one that is cut off stops the import before anything is stored. */
function checkedIndex(file: string): string | undefined {
  if (!fs.existsSync(fsPath(file))) return undefined;
  try {
    for (const batches = lolcatePaths(file); !batches.next().done;);
    return file;
  } catch (error) {
    if (!(error instanceof AlcoveError)) throw error;
    throw AlcoveError.from({
      ...error,
      message: error.message,
      remedy: 'Move it away, and Alcove indexes the folders afresh.',
    });
  }
}

async function bringDatabase(
  database: LolcateDatabase,
  index: string | undefined,
  destination: Destination,
  { paths, terminal }: Context,
): Promise<void> {
  if (database.dirs.length === 0)
    return terminal.warn(`the database "${database.name}" is left out: it lists no folders`);
  const applied = counterpartOf(paths, database);
  const fromAlias = applied?.source === sourceOf(database) ? applied : undefined;
  const earlier =
    destination.resources.find((each) => standsFor(each, database, paths.home)) ?? (fromAlias ? undefined : applied);
  const { spec, warnings } = databaseSpec(database, paths.home);
  if (earlier) {
    if (!indexesAlike(earlier.spec as object, makeResource('Database', earlier.name, spec, { home: paths.home }).spec))
      terminal.warn(
        `Database/${earlier.name} differs from lolcate's "${database.name}" by now, and is left as it is; \`alcove edit ${earlier.name}\` changes it`,
      );
    return destination.tell(false, `Database/${earlier.name}`, 'already imported');
  }
  const isDeclared = (name: string): boolean => destination.declares({ kind: 'Database', name });
  const name = fromAlias && !isDeclared(fromAlias.name) ? fromAlias.name : newName(paths, database, isDeclared);
  const resource = makeResource('Database', name, spec, {
    home: paths.home,
    metadata: { description: database.description },
  });
  for (const warning of warnings) terminal.warn(`Database/${name}: ${warning}`);
  const carried = index && name !== fromAlias?.name ? await carryIndex(paths, resource, index) : undefined;
  destination.declare(resource, spec, database.description);
  const parts = [
    counted(database.dirs.length, 'folder'),
    counted(resource.spec.ignore.length, 'ignore rule'),
    carried === undefined ? 'indexed by Alcove' : `${counted(carried, 'path')} from lolcate's index`,
  ];
  destination.tell(
    true,
    `Database/${name}${name === database.name ? '' : ` (was "${database.name}")`}`,
    parts.join(', '),
  );
}

function bringType(foreign: string, regex: string, destination: Destination, { paths, terminal }: Context): void {
  const name = freeName(foreign, () => false);
  const isFirst = [regex, regex.replace('|txt)', '|txt|adoc)')].includes(FIRST_TYPES[foreign] ?? '');
  let pattern: string;
  try {
    // A leading ".*" changes nothing in a search, but for its cost.
    pattern = translateCasedRegex(regex.replace(/^\.\*(?=[^*+?{|])/, '')) || '.';
  } catch (error) {
    return terminal.warn(`the type "${foreign}" is left out: ${causeOf(error)}`);
  }
  const existing = [...destination.resources, ...readInventory(paths).resources].find(
    (each) => each.kind === 'FileType' && each.name === name,
  );
  if (!existing) {
    destination.declare(
      { kind: 'FileType', name },
      { pattern },
      isFirst ? "lolcate's own. Remove it for Alcove's wider one." : '',
    );
    destination.tell(true, `FileType/${name}`, pattern);
  } else if ((existing.spec as { pattern?: string }).pattern === pattern) {
    destination.tell(false, `FileType/${name}`, 'already imported');
  } else terminal.warn(`the type "${foreign}" is left out: FileType/${name} is already declared, with another meaning`);
}
