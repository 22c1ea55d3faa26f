// Which of Alcove's databases stands for one of lolcate's. `import lolcate` and `as lolcate` agree on it, in either order.
import { AlcoveError } from '../../../base/error.ts';
import type { Paths } from '../../../base/paths.ts';
import type { LolcateDatabase } from '../../../formats/lolcate/config.ts';
import { absoluteDirs } from '../../../formats/lolcate/spec.ts';
import { type InventoryRecord, readInventory } from '../../../store/inventory.ts';
import { freeName } from '../../import/names.ts';

/** The source of a database that `as lolcate` made. It is no path, so no manifest folder takes it for its own. */
export function sourceOf({ file }: Pick<LolcateDatabase, 'file'>): string {
  return `lolcate's ${file}`;
}

/** Whether a declared database is the one that was imported from `database`. */
export function standsFor(
  resource: Pick<InventoryRecord, 'kind' | 'name' | 'renamedFrom' | 'spec'>,
  database: LolcateDatabase,
  home: string,
): boolean {
  if (resource.kind !== 'Database') return false;
  const names = [resource.name, resource.name.replace(/-\d+$/, ''), resource.renamedFrom];
  const { dirs } = resource.spec as { dirs: string[] };
  return (
    names.includes(freeName(database.name, () => false)) &&
    absoluteDirs(database, home).every((dir) => dirs.includes(dir))
  );
}

export function madeByAlias(paths: Paths, database: Pick<LolcateDatabase, 'file'>): InventoryRecord | undefined {
  return readInventory(paths).resources.find(({ source, leaving }) => source === sourceOf(database) && !leaving);
}

export function counterpartOf(paths: Paths, database: LolcateDatabase): InventoryRecord | undefined {
  const records = readInventory(paths).resources.filter(({ leaving }) => !leaving);
  return (
    madeByAlias(paths, database) ??
    records.find(
      (record) => record.source.startsWith('/') && database.dirs.length > 0 && standsFor(record, database, paths.home),
    )
  );
}

/** A name for a database that has no counterpart yet. */
export function newName(paths: Paths, database: LolcateDatabase, isDeclared?: (name: string) => boolean): string {
  const taken = readInventory(paths).resources.flatMap(({ kind, name }) => (kind === 'Database' ? name : []));
  return freeName(database.name, (name) => taken.includes(name) || Boolean(isDeclared?.(name)));
}

export function noSuchDatabase(name: string): AlcoveError {
  return new AlcoveError('not-found', `there is no database "${name}"`, { remedy: '`lolcate --create` makes one.' });
}
