// Questions to the facet store. They take no lock, write nothing and keep nothing.
import { toBytes } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import type { Paths } from '../../base/paths.ts';
import { anyOfGames, foldName, gameKey } from './game-names.ts';
import { importsStamp, readImports } from './imports.ts';
import { type FacetRecord, foldKey, keyIn, mayHold, parseKey, type Section } from './keys.ts';
import { ownSections, ownStamp, readOwn } from './own.ts';
import { playedIn } from './recents.ts';
import { NameTable } from './table.ts';

/** All that is said in a section: what was put by hand, then each import without what was taken off by hand. */
export interface Said extends Section {
  own: NameTable;
  imported: NameTable[];
  removed: NameTable;
}

export function readSection(paths: Paths, section: Section): Said {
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

/** The sections that can hold a key with this prefix. */
export function sectionsUnder(paths: Paths, prefix: string): Section[] {
  const wanted = (sort: string): boolean => sort === 'other' || `${sort}/`.startsWith(prefix.slice(0, 4));
  const imports = wanted('has') ? readImports(paths) : [];
  const all = [
    ...imports.map(({ head }): Section => ({ sort: 'has', collection: head.collection })),
    ...ownSections(paths, wanted),
  ];
  const distinct = new Map(all.map((section) => [foldKey(keyIn(section, '')), section]));
  return [...distinct.values()].filter((section) => mayHold(section, prefix));
}

export function keysIn({ own, imported }: Said): string[] {
  return [...new Set([own, ...imported].flatMap((table) => [...table.keys.keys()]))];
}

export function valuesIn({ own, imported }: Said, rest: string): string[] {
  return [...new Set([own, ...imported].flatMap((table) => table.get(rest)))];
}

function inByteOrder<T>(items: T[], textOf: (item: T) => string): T[] {
  const keyed = items.map((item) => [toBytes(textOf(item)).toString('latin1'), item] as const);
  return keyed.sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0)).map(([, item]) => item);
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
    const said = readSection(paths, section);
    return keysIn(said).map((rest) => ({ said, rest, key: keyIn(said, rest) }));
  });
  for (const { said, rest, key } of inByteOrder(keys, (each) => each.key)) {
    if (foldKey(key).startsWith(start))
      for (const value of inByteOrder(valuesIn(said, rest), String)) yield [key, value];
  }
}

/** Own records match exactly, as in Peek. An import matches across extensions: its `Tetris.gb` is the card's `Tetris.zip`. */
function keysWith({ own, imported }: Said, value: string): string[] {
  const wanted = gameKey(value);
  const found = [own, ...imported].flatMap((table) => {
    const exact = table === own || table.names.includes(value);
    const hits = table.names.map((name) =>
      exact ? name === value : gameKey(name) === wanted || foldName(name) === wanted,
    );
    return [...table.keys].flatMap(([key, paths]) => (paths.some((place) => hits[place]) ? key : []));
  });
  return [...new Set(found)];
}

export function hasRecord(paths: Paths, key: string, value: string): boolean {
  const section = parseKey(key);
  return keysWith(readSection(paths, section), value).includes(section.rest);
}

/** The keys, of all collections, that hold a value, in byte order. */
export function keysOf(paths: Paths, value: string): string[] {
  const keys = sectionsUnder(paths, '').flatMap((section) => {
    const said = readSection(paths, section);
    return keysWith(said, value).map((rest) => keyIn(said, rest));
  });
  return inByteOrder(keys, String);
}

/** How many imported records under a prefix were taken off by hand. */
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
