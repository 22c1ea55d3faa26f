// Which of Alcove's databases stands for one of lolcate's. `import lolcate` and `as lolcate` agree on it, in either order.
import { AlcoveError } from '../../../base/error.ts';
import type { Places } from '../../../base/places.ts';
import type { LolcateDatabase } from '../../../formats/lolcate/config.ts';
import { absoluteDirs } from '../../../formats/lolcate/spec.ts';
import { type Entered, readInventory } from '../../../store/inventory.ts';
import { freeName } from '../../import/names.ts';

/** The source of a database that `as lolcate` made. It is no path, so no manifest folder takes it for its own. */
export function sourceOf({ file }: Pick<LolcateDatabase, 'file'>): string {
  return `lolcate's ${file}`;
}

/** Whether a declared database is the one that was imported from `database`. */
export function standsFor(
  resource: Pick<Entered, 'kind' | 'name' | 'renamedFrom' | 'spec'>,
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

export function madeByAlias(places: Places, database: Pick<LolcateDatabase, 'file'>): Entered | undefined {
  return readInventory(places).resources.find(({ source, leaving }) => source === sourceOf(database) && !leaving);
}

export function counterpartOf(places: Places, database: LolcateDatabase): Entered | undefined {
  const records = readInventory(places).resources.filter(({ leaving }) => !leaving);
  return (
    madeByAlias(places, database) ??
    records.find(
      (record) => record.source.startsWith('/') && database.dirs.length > 0 && standsFor(record, database, places.home),
    )
  );
}

/** A name for a database that has no counterpart yet. */
export function newName(places: Places, database: LolcateDatabase, isDeclared?: (name: string) => boolean): string {
  const taken = readInventory(places).resources.flatMap(({ kind, name }) => (kind === 'Database' ? name : []));
  return freeName(database.name, (name) => taken.includes(name) || Boolean(isDeclared?.(name)));
}

export function noSuchDatabase(name: string): AlcoveError {
  return new AlcoveError('not-found', `there is no database "${name}"`, { remedy: '`lolcate --create` makes one.' });
}
