import type { Paths } from '../../base/paths.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { EntryTest } from '../conditions.ts';
import type { Query } from '../query.ts';
import type { Searcher } from '../search.ts';
import type { FacetFields } from '../where/facets.ts';
import type { Condition } from '../where/parse.ts';
import type { SortKey } from './sort-keys.ts';

/**
 * How much the caller wants to know about each match, the cheapest first:
 * - `paths`: the path and the type.
 * - `recorded`: also what a catalog has recorded, such as size and hash.
 * - `current`: also the size and time of a database's match, which are looked up on the disk.
 */
export type Detail = 'paths' | 'recorded' | 'current';

/** A query, and all that names alone can't answer. `in` may hold `NAME:PATH`. */
export interface Selection extends Omit<Query, 'details'> {
  /** Places that bound the search whatever `in` says. One that is not there is only a warning. */
  within?: readonly string[];
  conditions: Condition[];
  /** Further tests of an entry's size and time. */
  tests?: EntryTest[];
  sort: SortKey[];
  detail: Detail;
  /** Gives each file its fields. */
  withFields?: boolean;
}

/** What a selection gets from the program that runs it. Each has its own way to reach users' disks. */
export interface SelectionContext {
  paths: Paths;
  searcher: Searcher;
  facets: FacetFields;
  /** What is at each of these absolute paths now, in their order. Undefined where nothing is. */
  lookAt(paths: string[]): Promise<(Entry | undefined)[]>;
  /** Keeps only what exists now, as real paths. It says where a catalog's disk is mounted, if it is. */
  existingBelow?: (catalog: StoredIndex) => string | undefined;
  /** Told when some of the indexes can't answer a condition. */
  warn(text: string): void;
}
