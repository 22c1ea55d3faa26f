// Facets as fields. They are said of games by name, so they are looked up by a file's name and not in an index.
import type { Paths } from '../../base/paths.ts';
import { anyOfGames } from '../../store/facets/game-names.ts';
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
      // Two systems have a Tetris. The one below a folder named NES is that of the collection NES.
      const folders = path.toLowerCase().split('/').slice(0, -1);
      const own = tests.get(folders.findLast((folder) => tests.has(folder)) ?? '');
      return own?.(path) ?? true;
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

function facetOf(key: string): string {
  return fieldKey(splitFacet(key)[0]);
}
