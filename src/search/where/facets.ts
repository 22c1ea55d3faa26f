// Facets as fields. They are said of games by name, so they are looked up by a file's name and not in an index.
import type { Paths } from '../../base/paths.ts';
import { anyOfGames, foldName, gameKey } from '../../store/facets/game-names.ts';
import { splitFacet } from '../../store/facets/keys.ts';
import { keysIn, readSection, type SectionRecords, sectionsUnder, valuesIn } from '../../store/facets/read.ts';
import { anyFits } from './choices.ts';
import { fieldKey } from './field-kinds.ts';
import type { Condition } from './parse.ts';

/** The facets of all collections, or of one. They are read when first asked for. */
export class FacetFields {
  readonly #paths: Paths;
  readonly #collection: string | undefined;
  #sections: SectionRecords[] | undefined;

  constructor(paths: Paths, collection?: string) {
    this.#paths = paths;
    this.#collection = collection;
  }

  /** The `fieldKey` of each facet. */
  names(): string[] {
    return [...new Set(this.#read().flatMap((records) => keysIn(records).map(facetOf)))];
  }

  /** A test of whether a file has a facet that fits a condition's choices. Undefined if no file has. */
  testFor({ field, choices }: Condition): ((path: string) => boolean) | undefined {
    const gamesByCollection = this.#read().map((records) => {
      const keys = keysIn(records).filter((key) => facetOf(key) === field && anyFits(choices, splitFacet(key)[1]));
      return { collection: records.collection, games: keys.flatMap((key) => valuesIn(records, key)) };
    });
    if (gamesByCollection.every(({ games }) => games.length === 0)) return undefined;
    const tests = new Map(
      gamesByCollection.map(({ collection, games }) => [collection.toLowerCase(), anyOfGames(games)]),
    );
    const inAnyCollection = anyOfGames(gamesByCollection.flatMap(({ games }) => games));
    return (path) => {
      if (!inAnyCollection(path)) return false;
      return ofOwnCollection(tests, path)?.(path) ?? true;
    };
  }

  /** Gives a file's values of a facet. */
  valuesFor(field: string): (path: string) => string[] {
    const tables = new Map(
      this.#read().map((records) => [records.collection.toLowerCase(), valuesByGame(records, field)]),
    );
    return (path) => {
      const own = ofOwnCollection(tables, path);
      const game = gameKey(path);
      return [...new Set((own ? [own] : [...tables.values()]).flatMap((table) => table.get(game) ?? []))];
    };
  }

  #read(): SectionRecords[] {
    const wanted = this.#collection;
    const collections = (): string[] => (wanted === undefined ? facetCollections(this.#paths) : [wanted]);
    this.#sections ??= collections().map((collection) => readSection(this.#paths, { sort: 'has', collection }));
    return this.#sections;
  }
}

/** The collections that have facets. */
export function facetCollections(paths: Paths): string[] {
  return sectionsUnder(paths, 'has/').flatMap(({ sort, collection }) => (sort === 'has' ? collection : []));
}

/** Two systems have a Tetris. The one below a folder named NES is that of the collection NES. */
function ofOwnCollection<T>(byCollection: Map<string, T>, path: string): T | undefined {
  const folders = path.toLowerCase().split('/').slice(0, -1);
  return byCollection.get(folders.findLast((folder) => byCollection.has(folder)) ?? '');
}

/** By `gameKey`. As in `anyOfGames`, a game's name may lack its extension. */
function valuesByGame(records: SectionRecords, field: string): Map<string, string[]> {
  const values = new Map<string, string[]>();
  for (const key of keysIn(records).filter((each) => facetOf(each) === field)) {
    const games = valuesIn(records, key).flatMap((name) => [gameKey(name), foldName(name)]);
    for (const game of new Set(games)) values.set(game, [...(values.get(game) ?? []), splitFacet(key)[1]]);
  }
  return values;
}

function facetOf(key: string): string {
  return fieldKey(splitFacet(key)[0]);
}
