// A file that is on three disks, or in a catalog and in a database, is one result of a search.
import { join } from 'node:path';
import { normalNameOf } from '../../reports/browse/same-name.ts';
import { identityOf, matchOf } from '../../reports/compare/match.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';

export interface Hit {
  index: StoredIndex;
  entry: Entry;
}

/** Says where a catalog's disk is mounted, if it is. */
export type RootOf = (index: StoredIndex) => string | undefined;

/** Sorts hits into groups that are each one file. Add those of catalogs first: a database knows a file only by its path. */
export class SameFiles {
  readonly #rootOf: RootOf;
  readonly #byPlace = new Map<string, Hit[]>();
  readonly #byRealPath = new Map<string, Hit[]>();
  /** The groups that a file may belong to, by its hash, and by its name and size. */
  readonly #candidates = new Map<string, Hit[][]>();

  constructor(rootOf: RootOf) {
    this.#rootOf = rootOf;
  }

  /** Gives the hit's group, which later hits may still join. */
  add(hit: Hit): Hit[] {
    const place = `${hit.index.folder}\0${hit.entry.path}`;
    const known = this.#byPlace.get(place);
    if (known) return known;
    const realPath = this.#realPathOf(hit);
    const group = (realPath === undefined ? undefined : this.#byRealPath.get(realPath)) ?? this.#copiesOf(hit) ?? [];
    group.push(hit);
    this.#byPlace.set(place, group);
    if (realPath !== undefined) this.#byRealPath.set(realPath, group);
    for (const key of keysOf(hit.entry)) {
      const groups = this.#candidates.get(key) ?? [];
      if (!groups.includes(group)) groups.push(group);
      this.#candidates.set(key, groups);
    }
    return group;
  }

  #realPathOf({ index, entry }: Hit): string | undefined {
    if (index.kind === 'Database') return entry.path;
    const root = this.#rootOf(index);
    return root === undefined ? undefined : join(root, entry.path);
  }

  #copiesOf({ entry }: Hit): Hit[] | undefined {
    const file = identityOf(entry);
    const isCopy = (other: Hit): boolean => matchOf(file, other.entry) !== undefined;
    // A file with no hash must not join two files whose hashes differ, so all of a group's hashes have a say.
    const differs = (other: Hit): boolean =>
      other.entry.hash?.length === entry.hash?.length && other.entry.hash !== entry.hash;
    const groups = keysOf(entry).flatMap((key) => this.#candidates.get(key) ?? []);
    return groups.find((group) => group.some(isCopy) && !group.some(differs));
  }
}

/** Empty files are all alike, and a guessed hash proves nothing, so neither joins a group by its contents. */
function keysOf({ type, size, hash, path, unconfirmed }: Entry): string[] {
  if (type !== 'file' || !size || unconfirmed) return [];
  return [...(hash === undefined ? [] : [hash]), `${size}/${normalNameOf(path)}`];
}
