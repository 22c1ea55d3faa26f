// A lolcate database's counterpart is the Alcove database that stands for it. `import lolcate` and `as lolcate` both
// find it here, so that they share one index whichever of them runs first.
import { AlcoveError } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import type { LolcateDatabase } from '../../../formats/lolcate/config.ts';
import { absoluteDirs } from '../../../formats/lolcate/spec.ts';
import { type InventoryRecord, readInventory } from '../../../store/inventory.ts';
import { freeName, resourceNameFor, withoutNumber } from '../../transfer/import/free-name.ts';

/** The inventory's `source` for a database that the alias made. It is no path, so no manifest folder will prune it. */
export function aliasSource({ file }: Pick<LolcateDatabase, 'file'>): string {
  return `lolcate's ${file}`;
}

/** Whether a declared resource is the database that was imported from `database`. */
export function isImportOf(
  resource: Pick<InventoryRecord, 'kind' | 'name' | 'renamedFrom' | 'spec'>,
  database: LolcateDatabase,
  home: string,
): boolean {
  if (resource.kind !== 'Database') return false;
  const names = [resource.name, withoutNumber(resource.name), resource.renamedFrom];
  if (!names.includes(resourceNameFor(database.name))) return false;
  const { dirs } = resource.spec as { dirs: string[] };
  return absoluteDirs(database, home).every((dir) => dirs.includes(dir));
}

export function madeByAlias(paths: Paths, database: Pick<LolcateDatabase, 'file'>): InventoryRecord | undefined {
  return readInventory(paths).resources.find(({ source, leaving }) => source === aliasSource(database) && !leaving);
}

export function counterpartOf(paths: Paths, database: LolcateDatabase): InventoryRecord | undefined {
  const fromAlias = madeByAlias(paths, database);
  if (fromAlias || database.dirs.length === 0) return fromAlias;
  const fromManifests = readInventory(paths).resources.filter(
    ({ source, leaving }) => source.startsWith('/') && !leaving,
  );
  return fromManifests.find((record) => isImportOf(record, database, paths.home));
}

/** A name for a database that has no counterpart yet. */
export function newCounterpartName(
  paths: Paths,
  database: LolcateDatabase,
  isDeclared: (name: string) => boolean = () => false,
): string {
  const applied = readInventory(paths).resources.filter(({ kind }) => kind === 'Database');
  return freeName(database.name, (name) => applied.some((each) => each.name === name) || isDeclared(name));
}

export function noSuchDatabase(name: string): AlcoveError {
  return new AlcoveError('not-found', `there is no database "${name}"`, { remedy: '`lolcate --create` makes one.' });
}

export function emptyDatabase(name: string): AlcoveError {
  return new AlcoveError('not-found', `the database "${name}" is empty`, { remedy: '`lolcate --update` fills it.' });
}
