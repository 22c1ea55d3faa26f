// Questions to the facet store. They take no lock, write nothing and keep nothing.
import { toBytes } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import type { Paths } from '../../base/paths.ts';
import { anyOfGames, foldName, gameKey } from './game-names.ts';
import { importsStamp, readImports } from './imports.ts';
import { type FacetRecord, foldKey, keyIn, mayContain, parseKey, type Section } from './keys.ts';
import { ownSections, ownStamp, readOwn } from './own.ts';
import { playedIn } from './recents.ts';
import { NameTable } from './table.ts';

/** All records of a section: the user's own, and each import without the records that the user has removed. */
export interface SectionRecords extends Section {
  own: NameTable;
  imported: NameTable[];
  removed: NameTable;
}

export function readSection(paths: Paths, section: Section): SectionRecords {
  const { put, removed, collection } = readOwn(paths, section);
  const imported = section.sort === 'has' ? importedTables(paths, collection) : [];
  for (const key of removed.keys.keys()) {
    const isRemoved = anyOfGames(removed.get(key));
    for (const table of imported) table.remove(key, isRemoved);
  }
  return { sort: section.sort, collection, own: put, imported, removed };
}

export function importedTables(paths: Paths, collection: string): NameTable[] {
  return readImports(paths, { collection }).map((stored) => new NameTable(stored.body()));
}

/** The sections that can contain a key with this prefix. */
export function sectionsUnder(paths: Paths, prefix: string): Section[] {
  const wanted = (sort: string): boolean => sort === 'other' || `${sort}/`.startsWith(prefix.slice(0, 4));
  const imports = wanted('has') ? readImports(paths) : [];
  const all = [
    ...imports.map(({ head }): Section => ({ sort: 'has', collection: head.collection })),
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
  const start = foldKey(prefix);
  const keys = sectionsUnder(paths, prefix).flatMap((section) => {
    const records = readSection(paths, section);
    return keysIn(records).map((rest) => ({ records, rest, key: keyIn(records, rest) }));
  });
  for (const { records, rest, key } of inByteOrder(keys, (each) => each.key)) {
    if (!foldKey(key).startsWith(start)) continue;
    for (const value of inByteOrder(valuesIn(records, rest), String)) yield [key, value];
  }
}

/** Own records match exactly, as in Peek. An import matches across extensions: its `Tetris.gb` is the card's `Tetris.zip`. */
function keysWith({ own, imported }: SectionRecords, value: string): string[] {
  const wanted = gameKey(value);
  const found = [own, ...imported].flatMap((table) => {
    const exact = table === own || table.names.includes(value);
    const hits = table.names.map((name) =>
      exact ? name === value : gameKey(name) === wanted || foldName(name) === wanted,
    );
    return [...table.keys].flatMap(([key, positions]) => (positions.some((position) => hits[position]) ? key : []));
  });
  return [...new Set(found)];
}

export function hasRecord(paths: Paths, key: string, value: string): boolean {
  const section = parseKey(key);
  return keysWith(readSection(paths, section), value).includes(section.rest);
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

/** The last games played, newest first. */
export function recentsOf(paths: Paths, collection: string): string[] {
  return playedIn(readOwn(paths, { sort: 'rec', collection }).put);
}

/** Differs whenever a section's records may have. It costs a few small reads. */
export function sectionStamp(paths: Paths, section: Section): string {
  return ownStamp(paths, section) + (section.sort === 'has' ? importsStamp(paths, section.collection) : '');
}

/** The same for a collection's facets and favourites together; plays leave it as it is. */
export function facetsStamp(paths: Paths, collection: string): string {
  return digest((['has', 'fav'] as const).map((sort) => sectionStamp(paths, { sort, collection })));
}
