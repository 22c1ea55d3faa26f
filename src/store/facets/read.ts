// Questions to the facet store. They take no lock, write nothing and keep nothing.
import { toBytes } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import type { Paths } from '../../base/paths.ts';
import { foldName, gameKey } from './game-names.ts';
import { ImportedTable, MARKED_FAVORITE, tidyImports } from './imported-table.ts';
import { type ImportHead, importsStamp, readImports } from './imports.ts';
import { type FacetRecord, foldKey, keyIn, mayContain, parseKey, type Section, splitFacet } from './keys.ts';
import { ownSections, ownStamp, readOwn } from './own.ts';
import type { NameTable } from './table.ts';
import { foldValue } from './values.ts';

/** All records of a section: the user's own, and each import without the records that the user has removed. */
export interface SectionRecords extends Section {
  own: NameTable;
  imported: ImportedTable[];
  removed: NameTable;
}

export function readSection(paths: Paths, section: Section): SectionRecords {
  const { put, removed, collection } = readOwn(paths, section);
  const imported = importedIn(paths, section);
  for (const table of imported) table.takeOff(removed);
  return { sort: section.sort, collection, own: put, imported, removed };
}

export function importedTables(paths: Paths, collection: string): ImportedTable[] {
  return tidyImports(readImports(paths, { collection }).map((stored) => stored.body()));
}

/** What imports give a section: facets, or the favourites that a gamelist marks. */
export function importedIn(paths: Paths, { sort, collection }: Section): ImportedTable[] {
  if (sort === 'has') return importedTables(paths, collection);
  if (sort !== 'fav') return [];
  return readImports(paths, { collection })
    .filter(({ head }) => mayMarkFavorites(head))
    .map((stored) => {
      const body = stored.body();
      const marked = body.keys.filter(([key]) => key === MARKED_FAVORITE);
      return new ImportedTable({ ...body, keys: marked.map(([, rows]) => ['', rows]) });
    });
}

function mayMarkFavorites({ facets }: ImportHead): boolean {
  return facets.includes(splitFacet(MARKED_FAVORITE)[0]);
}

/** The sections that can contain a key with this prefix. */
export function sectionsUnder(paths: Paths, prefix: string): Section[] {
  const wanted = (sort: string): boolean => sort === 'other' || `${sort}/`.startsWith(prefix.slice(0, 4));
  const heads = wanted('has') || wanted('fav') ? readImports(paths).map(({ head }) => head) : [];
  const all = [
    ...heads.map(({ collection }): Section => ({ sort: 'has', collection })),
    ...heads.filter(mayMarkFavorites).map(({ collection }): Section => ({ sort: 'fav', collection })),
    ...ownSections(paths, wanted),
  ];
  const distinct = new Map(all.map((section) => [foldKey(keyIn(section, '')), section]));
  return [...distinct.values()].filter((section) => mayContain(section, prefix));
}

export function keysIn({ own, imported }: SectionRecords): string[] {
  return [...new Set([own, ...imported].flatMap((table) => [...table.keys.keys()]))];
}

export function valuesIn({ own, imported }: SectionRecords, rest: string): string[] {
  return [...new Set([own, ...imported].flatMap((table) => table.get(rest)))];
}

function inByteOrder<T>(items: T[], textOf: (item: T) => string): T[] {
  const keyed = items.map((item) => [toBytes(textOf(item)).toString('latin1'), item] as const);
  keyed.sort(([a], [b]) => {
    if (a === b) return 0;
    return a < b ? -1 : 1;
  });
  return keyed.map(([, item]) => item);
}

/** A key's values in byte order. Recents keep their eight letters, and so come newest first. */
export function valuesOf(paths: Paths, key: string): string[] {
  const section = parseKey(key);
  return inByteOrder(valuesIn(readSection(paths, section), section.rest), String);
}

/** Every record whose key starts with `prefix`, in byte order. */
export function* recordsUnder(paths: Paths, prefix = ''): Generator<FacetRecord> {
  const keys = sectionsUnder(paths, prefix).flatMap((section) => {
    const records = readSection(paths, section);
    return keysUnder(records, prefix).map((rest) => ({ records, rest, key: keyIn(records, rest) }));
  });
  for (const { records, rest, key } of inByteOrder(keys, (each) => each.key)) {
    const listed = listedValues(records, rest);
    const values = listed.length > 0 ? listed : valuesIn(records, rest);
    for (const value of inByteOrder(values, String)) yield [key, value];
  }
}

/** The values under exactly this key, so that a listing shows no record twice. */
function listedValues({ own, imported }: SectionRecords, rest: string): string[] {
  return [...new Set([own, ...imported].flatMap((table) => (table.keys.has(rest) ? table.get(rest) : [])))];
}

/** The keys with a prefix. If there is none, the prefix may hold another spelling, or a value before it was split. */
function keysUnder(records: SectionRecords, prefix: string): string[] {
  const listed = keysIn(records).filter((rest) => foldKey(keyIn(records, rest)).startsWith(foldKey(prefix)));
  if (listed.length > 0) return listed;
  const written = records.imported.flatMap((table) => [...table.keys.keys(), ...table.unsplit.keys.keys()]);
  const alike = written.filter((rest) => foldValue(keyIn(records, rest)).startsWith(foldValue(prefix)));
  return [...new Set(alike.map((rest) => rest.replaceAll('\n', ' ')))];
}

/** Own records match exactly, as in Peek. An import matches across extensions: its `Tetris.gb` is the card's `Tetris.zip`. */
function rowsCalled(table: NameTable | ImportedTable, value: string): Set<number> {
  const names = [...table.names.entries(), ...(table instanceof ImportedTable ? table.otherNames : [])];
  const wanted = gameKey(value);
  let found = names.filter(([, name]) => name === value);
  if (found.length === 0 && table instanceof ImportedTable) {
    found = names.filter(([, name]) => gameKey(name) === wanted || foldName(name) === wanted);
  }
  return new Set(found.map(([row]) => row));
}

function keysWith({ own, imported }: SectionRecords, value: string): string[] {
  const found = [own, ...imported].flatMap((table) => {
    const rows = rowsCalled(table, value);
    return [...table.keys].flatMap(([key, positions]) => (positions.some((row) => rows.has(row)) ? key : []));
  });
  return [...new Set(found)];
}

export function hasRecord(paths: Paths, key: string, value: string): boolean {
  const section = parseKey(key);
  const { own, imported } = readSection(paths, section);
  const isImportedBy = (table: ImportedTable): boolean => {
    const rows = rowsCalled(table, value);
    return table.rowsOf(section.rest).some((row) => rows.has(row));
  };
  return own.get(section.rest).includes(value) || imported.some(isImportedBy);
}

/** The keys, of all collections, that have a value, in byte order. */
export function keysOf(paths: Paths, value: string): string[] {
  const keys = sectionsUnder(paths, '').flatMap((section) => {
    const records = readSection(paths, section);
    return keysWith(records, value).map((rest) => keyIn(records, rest));
  });
  return inByteOrder(keys, String);
}

/** How many imported records under a prefix the user has removed. */
export function countTakenOff(paths: Paths, prefix: string): number {
  let count = 0;
  for (const section of sectionsUnder(paths, prefix)) {
    for (const [rest, names] of readOwn(paths, section).removed.keys) {
      if (foldKey(keyIn(section, rest)).startsWith(foldKey(prefix))) count += names.length;
    }
  }
  return count;
}

/** Differs whenever a section's records may have. It costs a few small reads. */
export function sectionStamp(paths: Paths, section: Section): string {
  return (
    ownStamp(paths, section) + (['has', 'fav'].includes(section.sort) ? importsStamp(paths, section.collection) : '')
  );
}

/** The same for a collection's facets and favourites together; plays leave it as it is. */
export function facetsStamp(paths: Paths, collection: string): string {
  return digest((['has', 'fav'] as const).map((sort) => sectionStamp(paths, { sort, collection })));
}
