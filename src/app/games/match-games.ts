// Picks games by words and facets, and counts the facets of what was picked.
import { AlcoveError } from '../../base/error.ts';
import { groupBy } from '../../base/group-by.ts';
import { inNaturalOrder } from '../../base/natural-order.ts';
import type { GameRef, GameTable } from '../../fs/views/all-games/game-table.ts';
import { MARKS_FACET } from '../../fs/views/all-games/table-marks.ts';
import { splitFacet } from '../../store/facets/keys.ts';
import { foldValue, Spellings } from '../../store/facets/values.ts';
import type { AllGames } from './all-games.ts';
import type { FacetCounts } from './types.ts';

const SYSTEM_FACET = 'System';
const MOST_VALUES = 100;

export interface GameQuery {
  args: string[];
  /** Such as `Genre/Puzzle`. A game needs one of the chosen values of each facet. */
  facet?: string[];
  favorites?: boolean;
  recent?: boolean;
}

/** The words of a text, without letter case, accents or punctuation. */
export function wordsOf(text: string): string[] {
  return plainText(text).split(' ').filter(Boolean);
}

function plainText(text: string): string {
  const lower = text.toLowerCase().replace(/['’]/g, '');
  if (!/[^\0-\x7f]/.test(lower)) return lower.replace(/[^a-z\d]+/g, ' ');
  const unaccented = lower.normalize('NFKD').replace(/[\u0300-\u036f]/g, '');
  return unaccented.normalize().replace(/[^\p{L}\p{M}\p{N}]+/gu, ' ');
}

/** The words by which a table's system may be asked for. */
export function systemWordsOf(table: GameTable): string[] {
  return wordsOf(`${table.systemTitle} ${table.spec.collection}`);
}

export class GameMatches {
  readonly #games: AllGames;
  /** The chosen values, folded, by their folded facet. */
  readonly #choices: Map<string, string[]>;
  /** The games that match all but the facets. */
  readonly #candidates: Map<GameTable, number[]>;
  readonly #recents?: GameRef[];

  constructor(games: AllGames, { args, facet = [], favorites, recent }: GameQuery) {
    const malformed = facet.find((key) => splitFacet(key).includes(''));
    if (malformed !== undefined) {
      throw new AlcoveError('usage', `"${malformed}" is not a facet and a value`, {
        remedy: 'Write it as Genre/Puzzle.',
      });
    }
    this.#games = games;
    this.#choices = groupBy(facet.map(foldValue), (key) => splitFacet(key)[0]);
    this.#recents = recent ? games.recents() : undefined;
    const words = wordsOf(args.join(' '));
    // Punctuation alone must not stand for every game.
    const matchesNothing = words.length === 0 && args.join('').trim() !== '';
    this.#candidates = new Map(
      games.tables.map((table) => [table, matchesNothing ? [] : withWords(table, this.#pool(table, favorites), words)]),
    );
  }

  /** By title, or for recent plays the newest first. */
  games(): GameRef[] {
    const found = new Map([...this.#candidates.keys()].map((table) => [table, this.#chosen(table)]));
    if (this.#recents) return this.#recents.filter(({ table, position }) => found.get(table)?.includes(position));
    const games = [...found].flatMap(([table, positions]) => positions.map((position) => ({ table, position })));
    return inNaturalOrder(games, ({ table, position }) => table.titleAt(position));
  }

  facetCounts(): FacetCounts[] {
    const spellings = new Spellings();
    const counts: [key: string, count: number][] = [];
    for (const table of this.#candidates.keys()) {
      const matching = new Set(this.#chosen(table));
      for (const [facet, values] of facetsOf(table)) {
        // A facet's own choices are left out, so that its other values can still be seen and chosen.
        const pool = this.#choices.has(foldValue(facet)) ? new Set(this.#chosen(table, foldValue(facet))) : matching;
        for (const [value, positions] of pool.size > 0 ? values : []) {
          const count = positions.filter((position) => pool.has(position)).length;
          if (count === 0) continue;
          spellings.count(`${facet}/${value}`, count);
          counts.push([`${facet}/${value}`, count]);
        }
      }
    }
    const totals = new Map<string, number>();
    for (const [written, count] of counts) {
      const key = spellings.of(written);
      totals.set(key, (totals.get(key) ?? 0) + count);
    }
    return countsByFacet(totals);
  }

  /** A favourite or a recent play counts even if `prefer` or `hide` leaves it out. */
  #pool(table: GameTable, favoritesOnly = false): number[] {
    const recents = this.#recents?.flatMap((game) => (game.table === table ? game.position : []));
    if (!recents && !favoritesOnly && table.standIns.size === 0) return table.listed();
    const favorites = this.#games.favoritesIn(table);
    if (favoritesOnly) return [...favorites].filter((position) => recents?.includes(position) ?? true);
    return [...new Set(recents ?? [...table.listed(), ...favorites])];
  }

  #chosen(table: GameTable, exceptFacet?: string): number[] {
    let positions = this.#candidates.get(table) ?? [];
    for (const [chosen, keys] of this.#choices) {
      if (chosen === exceptFacet) continue;
      const having = new Set(
        facetsOf(table)
          .filter(([facet]) => foldValue(facet) === chosen)
          .flatMap(([facet, values]) =>
            [...values].flatMap(([value, games]) => (keys.includes(foldValue(`${facet}/${value}`)) ? games : [])),
          ),
      );
      positions = positions.filter((position) => having.has(position));
    }
    return positions;
  }
}

/** Each word must be in the title, or be a whole word of the system's name. */
function withWords(table: GameTable, positions: number[], words: string[]): number[] {
  const systemWords = systemWordsOf(table);
  const inTitle = words.filter((word) => !systemWords.includes(word));
  if (inTitle.length === 0) return positions;
  return positions.filter((position) => {
    const title = plainText(table.titleAt(position));
    const joined = title.replaceAll(' ', '');
    // `pacman` finds `Pac-Man`, but a short word is not looked for across a space.
    return inTitle.every((word) => (word.length > 4 ? joined : title).includes(word));
  });
}

function facetsOf(table: GameTable): [facet: string, values: Map<string, number[]>][] {
  const others = [...table.facets].filter(([facet]) => facet !== MARKS_FACET && foldValue(facet) !== 'system');
  return [[SYSTEM_FACET, new Map([[table.systemTitle, [...table.paths.keys()]]])], ...others];
}

function countsByFacet(totals: Map<string, number>): FacetCounts[] {
  const commonestFirst = [...totals].sort(([a, ofA], [b, ofB]) => ofB - ofA || (a < b ? -1 : 1));
  const facets = Array.from(
    groupBy(commonestFirst, ([key]) => splitFacet(key)[0]),
    ([name, keys]): FacetCounts => ({
      name,
      values: keys.slice(0, MOST_VALUES).map(([key, count]) => ({ value: splitFacet(key)[1], count })),
      more: Math.max(0, keys.length - MOST_VALUES),
    }),
  );
  const sortKey = ({ name }: FacetCounts): string => (name === SYSTEM_FACET ? '' : name);
  return facets.sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
}
