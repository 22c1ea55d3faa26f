import { toBytes } from '../base/bytes.ts';
import type { Problem } from '../base/error.ts';
import type { Paths } from '../base/paths.ts';
import type { Fields } from '../store/fields/fields.ts';
import type { StoredIndex } from '../store/indexes.ts';
import type { Entry } from '../store/snapshot/entry.ts';
import { appliedTypes, type FileType, typePattern } from './file-types.ts';
import { compileExclusion, compilePattern, type Pattern, type PatternOptions } from './pattern.ts';

export interface Query extends PatternOptions {
  /** Selectors of databases and catalogs. Default: all. One that picks nothing is an error, unless `lenient`. */
  in?: readonly string[];
  lenient?: boolean;
  /** All must match. The options shape those given as text; a RegExp or a `Pattern` is used as it is. */
  patterns?: readonly (string | RegExp | Pattern)[];
  /** None may match. Text is compiled by `compileExclusion`, and a `Pattern` must come from it. */
  exclude?: readonly (string | Pattern)[];
  /** Names of file types, or patterns, of which one must match. */
  type?: readonly (string | RegExp)[];
  /** Stands in for the FileType resources that have been applied. */
  fileTypes?: Record<string, FileType>;
  limit?: number;
  /** Gives a catalog's entries all their metadata. */
  details?: boolean;
  /** How long the patterns may take in all before `timeout` is thrown. Default: five seconds for each 32,000 names. */
  timeoutMs?: number;
  /** Called before each batch. It ends the search by throwing. */
  throwIfAborted?: () => void;
  /** Told of an index that can't be read; the search goes on with the others. Without it, that is thrown. */
  onProblem?: (problem: Problem) => void;
}

/** `fields` are there only where a selection asks for them. */
export type FoundEntry = Entry & { fields?: Fields };

/** Some of the matches in one index. A search gives them in walk order. */
export interface Matches {
  index: StoredIndex;
  count: number;
  /** The paths as bytes, each between `before` and `after`. The buffer is good until the next call. */
  lines(before: string, after: string): Buffer;
  /** Made when first asked for, as are `entries`. */
  readonly paths: string[];
  readonly entries: FoundEntry[];
}

/** Wraps a list of entries as `Matches`. */
export function matchesOf(index: StoredIndex, entries: FoundEntry[]): Matches {
  const paths = entries.map(({ path }) => path);
  const lines = (before: string, after: string): Buffer => toBytes(paths.map((path) => before + path + after).join(''));
  return { index, count: entries.length, lines, paths, entries };
}

function patternsOf(query: Query): Pattern[] {
  return (query.patterns ?? []).map((pattern) => {
    if (typeof pattern === 'string') return compilePattern(pattern, query);
    return pattern instanceof RegExp ? { regex: pattern } : pattern;
  });
}

/** A match passes one pattern of each group. */
export function groupsOf(query: Query, paths: Paths): Pattern[][] {
  const exclusions = (query.exclude ?? []).map((each) =>
    typeof each === 'string' ? compileExclusion(each, query) : each,
  );
  const groups = [...patternsOf(query), ...exclusions].map((pattern) => [pattern]);
  if (!query.type?.length) return groups;
  const declared = query.fileTypes ?? appliedTypes(paths);
  return [
    ...groups,
    query.type.map((each) => (typeof each === 'string' ? typePattern(each, declared) : { regex: each })),
  ];
}
