import { FLAG, inputSchema, integerFrom, TEXT_LIST } from '../input.ts';
import { defineOperation } from '../operation.ts';
import { AllGames } from './all-games.ts';
import { GameMatches } from './match-games.ts';
import type { GameSearch } from './types.ts';

const PAGE_SIZE = 50;
const LARGEST_PAGE = 500;

/** One page of the games that match some words and facets, across all systems. */
export const searchGames = defineOperation({
  name: 'searchGames',
  access: 'read',
  input: inputSchema([0, Infinity], {
    facet: TEXT_LIST,
    favorites: FLAG,
    recent: FLAG,
    offset: integerFrom(0),
    limit: integerFrom(0),
  }),
  async run({ offset = 0, limit = PAGE_SIZE, ...query }, context): Promise<GameSearch> {
    const games = await AllGames.open(context, 'if-due');
    const matches = new GameMatches(games, query);
    const found = matches.games();
    return {
      total: found.length,
      games: found.slice(offset, offset + Math.min(limit, LARGEST_PAGE)).map((game) => games.summaryOf(game)),
      facets: matches.facetCounts(),
      warnings: games.warnings,
    };
  },
  publish: (result) => result,
});
