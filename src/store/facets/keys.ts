import { digest } from '../../base/digest.ts';

/** A key and a value, as in Peek: `fav/NES`, `rec/NES` or `has/NES/Genre/Action`, and a file's name. */
export type FacetRecord = readonly [key: string, value: string];

/** A group of keys that is stored together. `other` holds every key that has none of Peek's three shapes. */
export interface Section {
  sort: 'fav' | 'rec' | 'has' | 'other';
  /** Empty for `other`. */
  collection: string;
}

/** `rest` is the key inside its section: `Genre/Action` for `has`, nothing for `fav` and `rec`, all of it for `other`. */
export function parseKey(key: string): Section & { rest: string } {
  const [, sort, collection, rest = ''] = /^(fav|rec)\/([^/]+)$/.exec(key) ?? /^(has)\/([^/]+)\/(.+)$/s.exec(key) ?? [];
  return collection
    ? { sort: sort as Section['sort'], collection, rest }
    : { sort: 'other', collection: '', rest: key };
}

export function keyIn({ sort, collection }: Section, rest: string): string {
  if (sort === 'other') return rest;
  return sort === 'has' ? `has/${collection}/${rest}` : `${sort}/${collection}`;
}

/** `Genre/Action` as its facet and its value. Only the value may contain further slashes. */
export function splitFacet(rest: string): [facet: string, value: string] {
  const slash = rest.indexOf('/');
  return slash < 0 ? [rest, ''] : [rest.slice(0, slash), rest.slice(slash + 1)];
}

/** The same for every letter case, since MiSTer spells a core and its folder differently. */
export function collectionId(collection: string): string {
  return digest(collection.toLowerCase());
}

export function sameCollection(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** A key, or the start of one, in the form in which keys are compared. */
export function foldKey(key: string): string {
  return key.replace(/^(?:fav|rec|has)\/[^/]*/, (start) => start.toLowerCase());
}

/** Whether a section can contain a key that starts with `prefix`. */
export function mayContain(section: Section, prefix: string): boolean {
  const start = foldKey(keyIn(section, ''));
  const wanted = foldKey(prefix);
  return start.startsWith(wanted) || wanted.startsWith(start);
}
