import { AlcoveError, type Problem } from '../../base/error.ts';
import { selectorsIn, splitIndexPath } from '../../base/resource-ref.ts';
import { type EntryRecord, entryRecord } from '../../formats/entry-record.ts';
import { compileExclusion, compilePattern, type Pattern, type PatternOptions } from '../../search/pattern.ts';
import type { FoundEntry, Matches, Query } from '../../search/query.ts';
import { Searcher } from '../../search/search.ts';
import type { Detail } from '../../search/select/selection.ts';
import { FLAG, type Input, inputSchema, integerFrom, TEXT, TEXT_LIST } from '../input.ts';
import { defineOperation, type Listing, type OperationContext } from '../operation.ts';

const BRIEF_MS = 50;

export const FIND_OPTIONS = {
  in: TEXT_LIST,
  ignoreCase: FLAG,
  caseSensitive: FLAG,
  ignoreAccents: FLAG,
  basename: FLAG,
  fixedStrings: FLAG,
  glob: FLAG,
  exclude: TEXT_LIST,
  type: TEXT_LIST,
  where: TEXT,
  size: TEXT_LIST,
  newer: TEXT,
  older: TEXT,
  existing: FLAG,
  sort: TEXT,
  limit: integerFrom(1),
};

export type FindInput = Input<typeof FIND_OPTIONS>;

type FoundRecord = EntryRecord & Pick<FoundEntry, 'fields'> & { location?: string };

/** A search that has been checked. The work is done as its matches are read. */
export interface Found {
  patterns: Pattern[];
  /** How many databases and catalogs it covers. */
  indexCount: number;
  /** Set once an index could not be read. Each such index is also reported in a `problem` event. */
  incomplete: boolean;
  matches(detail: Detail): AsyncIterable<Matches>;
  /** As `matches('recorded')`, for a caller that needs no fields. A search by name then reads only as much as its limit. */
  records(): AsyncIterable<Matches>;
  /** Where the disk of some matches is kept, if it is not connected. The first call for a disk also emits that as a note. */
  locationOf(matches: Matches): Promise<string | undefined>;
  /** After a search that found nothing: warns of the folders that the scans could not see into, where a match may be. */
  warnOfUnseen(): Promise<void>;
  /** After a search that found nothing: advice on a way of reading the patterns that does find something. */
  nearMiss(): Promise<string | undefined>;
}

/** Searches databases and catalogs for the paths that match all the patterns. */
export const find = defineOperation({
  name: 'find',
  access: 'read',
  input: inputSchema([0, Infinity], FIND_OPTIONS),
  run(input, context): Found {
    const found = prepareSearch(input, context);
    if (found.indexCount > 0 || found.incomplete) return found;
    const remedy = 'Add one: `alcove add database home ~`.';
    throw new AlcoveError('not-found', 'there is no database or catalog to search', { remedy });
  },
  publish: (found): Listing<FoundRecord> => ({ batches: recordsOf(found) }),
});

/** As `find`, except that an empty store is no error. */
export function prepareSearch(input: FindInput, context: OperationContext): Found {
  const patternOptions = patternOptionsOf(input);
  const patterns = input.args.map((text) => compilePattern(text, patternOptions));
  const exclude = input.exclude?.map((text) => compileExclusion(text, patternOptions));
  const found: Found = {
    patterns,
    indexCount: 0,
    incomplete: false,
    matches,
    records,
    locationOf,
    warnOfUnseen,
    nearMiss,
  };
  const onProblem = (problem: Problem): void => {
    found.incomplete = true;
    context.emit({ type: 'problem', problem });
  };
  const searcher = context.resident?.searcher ?? new Searcher(context.paths);
  const indexes = searcher.indexes({ in: selectorsIn(input.in), onProblem });
  found.indexCount = indexes.length;

  const locations = new Map<string, string | undefined>();
  async function locationOf({ index }: Matches): Promise<string | undefined> {
    if (!index.location || index.kind !== 'Catalog') return undefined;
    if (!locations.has(index.name)) {
      const { noteLocations } = await import('../locations.ts');
      locations.set(index.name, noteLocations([index], context).get(index.name));
    }
    return locations.get(index.name);
  }

  async function warnOfUnseen(): Promise<void> {
    for (const index of indexes) {
      const places = index.scans[0]?.firstUnseen;
      if (places) (await import('../unseen.ts')).warnOfUnseenPlaces(index, places, context);
    }
  }

  // A search that finds nothing is tried again in other ways.
  const warnings = new Set<string>();
  function warnOnce(text: string): void {
    if (!warnings.has(text)) context.emit({ type: 'warning', text });
    warnings.add(text);
  }

  async function nearMiss(): Promise<string | undefined> {
    const { adviceOnNearMiss } = await import('../../search/near-miss.ts');
    return adviceOnNearMiss(input.args, patternOptions, (trial) => matches('paths', trial));
  }

  function records(): AsyncIterable<Matches> {
    return isByNameAlone(input) ? matches('paths', { details: true }) : matches('recorded');
  }

  async function* matches(detail: Detail, instead: Partial<Query> = {}): AsyncGenerator<Matches> {
    const query: Query = {
      patterns,
      exclude,
      type: input.type?.flatMap((types) => types.split(',')),
      limit: input.limit,
      onProblem,
      throwIfAborted: abortCheck(context),
      ...instead,
    };
    try {
      if (detail === 'paths' && isByNameAlone(input)) {
        yield* searcher.search(query, indexes);
      } else {
        const { selected } = await import('./selected.ts');
        yield* selected({ input, query, searcher, indexes }, detail, context, warnOnce);
      }
    } finally {
      // The command exits before this runs, which spares it closing hundreds of files.
      if (!context.resident) setImmediate(() => void searcher.close());
    }
  }
  return found;
}

/** The command makes its signal on first use, which takes a millisecond. So a brief search never looks at it. */
function abortCheck(context: OperationContext): () => void {
  const start = Date.now();
  return () => {
    if (Math.abs(Date.now() - start) > BRIEF_MS) context.signal.throwIfAborted();
  };
}

function patternOptionsOf(input: FindInput): PatternOptions {
  if (input.fixedStrings && input.glob) throw conflict('fixed-strings', 'glob');
  if (input.ignoreCase && input.caseSensitive) throw conflict('ignore-case', 'case-sensitive');
  const options: PatternOptions = { ignoreAccents: input.ignoreAccents, basename: input.basename };
  if (input.glob) options.syntax = 'glob';
  if (input.fixedStrings) options.syntax = 'fixed';
  if (input.ignoreCase) options.ignoreCase = true;
  if (input.caseSensitive) options.ignoreCase = false;
  return options;
}

function conflict(first: string, second: string): AlcoveError {
  return new AlcoveError('usage', `--${first} and --${second} do not go together`);
}

/** Whether the names in the indexes settle the search. */
function isByNameAlone({ where, sort, size, newer, older, existing, in: places }: FindInput): boolean {
  const hasFilter = [where, sort, size?.[0], newer, older].some((option) => option !== undefined);
  return !hasFilter && !existing && !places?.some((place) => splitIndexPath(place).path !== '');
}

async function* recordsOf(found: Found): AsyncGenerator<FoundRecord[]> {
  for await (const matches of found.matches('current')) {
    const location = await found.locationOf(matches);
    yield matches.entries.map((entry) => ({ ...entryRecord(matches.index, entry), location, fields: entry.fields }));
  }
}
