// The user's own changes to the facet store. Any number of processes may make them at once. Each function resolves when
// its change is on the disk, and says whether there was one. If not, nothing was written.
import type { Paths } from '../../base/paths.ts';
import { anyOfGames } from './game-names.ts';
import { type FacetRecord, foldKey, keyIn, parseKey, sameCollection, type Section } from './keys.ts';
import { editIdentities } from './identities.ts';
import { editOwn, ownSections, readOwn, type OwnRecords } from './own.ts';
import { importedIn, sectionsUnder } from './read.ts';
import { addPlay, putRecent, renamePlays, timeAfter } from './recents.ts';
import { NameTable } from './table.ts';

/** The play comes after those of every collection, even on a board whose clock starts in 1970 at each boot. */
export function recordPlay(paths: Paths, collection: string, game: string, now = Date.now()): Promise<boolean> {
  const after = timeAfter(otherRecents(paths, collection));
  return editOwn(paths, { sort: 'rec', collection }, ({ put }) => addPlay(put, game, now, after));
}

function otherRecents(paths: Paths, collection: string): NameTable[] {
  try {
    const others = ownSections(paths, (sort) => sort === 'rec').filter(
      (each) => !sameCollection(each.collection, collection),
    );
    return others.map((section) => readOwn(paths, section).put);
  } catch {
    // Damage to another collection must not cost this one a play. Its own view reports it.
    return [];
  }
}

export function putRecord(paths: Paths, key: string, value: string): Promise<boolean> {
  return putRecords(paths, [[key, value]]);
}

/** One write for each section. Recents that have Peek's eight letters keep their order, in whatever order they come. */
export async function putRecords(paths: Paths, records: Iterable<FacetRecord>, now = Date.now()): Promise<boolean> {
  const groups = new Map<string, { section: Section; added: NameTable }>();
  for (const [key, value] of records) {
    const section = parseKey(key);
    const id = foldKey(keyIn(section, ''));
    const group = groups.get(id) ?? { section, added: new NameTable() };
    group.added.add(section.rest, value);
    groups.set(id, group);
  }
  let changed = false;
  for (const { section, added } of groups.values()) {
    if (section.sort === 'fav') await forgetEarlierGames(paths, section, added.get(''));
    const edit = ({ put, removed }: OwnRecords): void => {
      for (const key of added.keys.keys()) {
        const values = added.get(key);
        if (removed.keys.has(key)) removed.remove(key, anyOfGames(values));
        for (const value of values) {
          if (section.sort === 'rec') putRecent(put, value, now);
          else put.add(key, value);
        }
      }
    };
    if (await editOwn(paths, section, edit)) changed = true;
  }
  return changed;
}

/** A new favourite stands for the game that has its name now, and not for one that had it when it was last a favourite. */
function forgetEarlierGames(paths: Paths, section: Section, names: string[]): Promise<void> {
  const present = new Set(readOwn(paths, section).put.get(''));
  return editIdentities(paths, section, (known) => {
    for (const name of names) if (!present.has(name)) known.delete(name);
  });
}

/** Gives favourites or recent plays new names, by their old ones. */
export function renameRecords(paths: Paths, section: Section, renames: ReadonlyMap<string, string>): Promise<boolean> {
  return editOwn(paths, section, ({ put }) => {
    if (section.sort === 'rec') return renamePlays(put, renames);
    const newNames = put.get('').flatMap((name) => renames.get(name) ?? []);
    put.remove('', (name) => renames.has(name));
    for (const name of newNames) put.add('', name);
  });
}

/** Deletes some values of a key, or without any the whole key. An imported record stays off when its file is read again. */
export function deleteRecord(paths: Paths, key: string, ...values: string[]): Promise<boolean> {
  const section = parseKey(key);
  return deleteIn(paths, section, (rest) => rest === section.rest, values.length > 0 ? values : undefined);
}

/** Deletes values, and keeps them deleted even if a later import or a tag in a file's name would give them. */
export function takeOff(paths: Paths, key: string, values: string[]): Promise<boolean> {
  const section = parseKey(key);
  return editOwn(paths, section, ({ put, removed }) => {
    put.remove(section.rest, (value) => values.includes(value));
    for (const value of values) removed.add(section.rest, value);
  });
}

export async function deleteUnder(paths: Paths, prefix: string): Promise<boolean> {
  let changed = false;
  for (const section of sectionsUnder(paths, prefix)) {
    if (await deleteIn(paths, section, startsWith(section, prefix))) changed = true;
  }
  return changed;
}

/** Brings back the imported records that the user has removed. */
export async function restoreUnder(paths: Paths, prefix: string): Promise<boolean> {
  let changed = false;
  for (const section of sectionsUnder(paths, prefix)) {
    const edit = ({ removed }: OwnRecords): void => {
      for (const key of [...removed.keys.keys()].filter(startsWith(section, prefix))) removed.remove(key, () => true);
    };
    if (await editOwn(paths, section, edit)) changed = true;
  }
  return changed;
}

function startsWith(section: Section, prefix: string): (rest: string) => boolean {
  return (rest) => foldKey(keyIn(section, rest)).startsWith(foldKey(prefix));
}

function deleteIn(
  paths: Paths,
  section: Section & { rest?: string },
  picks: (rest: string) => boolean,
  values?: string[],
): Promise<boolean> {
  const imported = importedIn(paths, section);
  const isOwn = (value: string): boolean =>
    !values || values.includes(value) || (section.sort === 'rec' && values.includes(value.slice(8)));
  return editOwn(paths, section, ({ put, removed }) => {
    for (const key of [...put.keys.keys()].filter(picks)) put.remove(key, isOwn);
    for (const table of imported) {
      const isImported = values ? table.rowsNaming(values) : () => true;
      // A key that is asked for by itself may be another spelling, or a value as it was before it was split.
      const listed = [...table.keys.keys()].filter(picks);
      const others = section.rest ? [section.rest] : [...table.unsplit.keys.keys()].filter(picks);
      for (const key of listed.length > 0 ? listed : others) {
        for (const name of table.get(key).filter(isImported)) removed.add(key, name);
      }
    }
  });
}
