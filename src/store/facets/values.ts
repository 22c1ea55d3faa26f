// Files write one value in many ways, and several values in one field. Records keep what was written, and are tidied
// as they are read. So a query or a removal that uses the written form keeps its meaning.
import { foldName } from './game-names.ts';
import { splitFacet } from './keys.ts';

const GENRE = /^(genres?|g[eéê]nero|genere|жанр|ジャンル|类型|장르)$/i;
const REGION_OR_LANGUAGE = /^(regions?|languages?)$/i;
const PLAYERS = /^((number of |num ?|max ?)?players|spieler|joueurs|jugadores)$/i;
const PLAYER_RANGE = /^(\d{1,2}) ?(?:-|–|~|to) ?(\d{1,2})(?: ?(?:p|players?))?$/i;
const MOST_PLAYERS = 16;

/** A semicolon does not count at the end of `&quot;`, nor a slash in `N/A`, nor any separator inside brackets. */
const SEPARATORS = {
  category: /(?:[|\n]|(?<!&#?\w+);)(?![^(]*\))/,
  list: /(?:[,|\n]|(?<!&#?\w+);|(?<!\bN)\/)(?![^(]*\))/,
  genre: /(?:[,|\n]|(?<!&#?\w+);|(?<!\bN)\/| [->] )(?![^(]*\))/,
};

/** What separates the values of a facet, if a field can hold several. */
function separatorOf(facet: string): RegExp | undefined {
  if (GENRE.test(facet)) return SEPARATORS.genre;
  if (REGION_OR_LANGUAGE.test(facet)) return SEPARATORS.list;
  return /^categor(y|ies)$/i.test(facet) ? SEPARATORS.category : undefined;
}

export function holdsLists(facet: string): boolean {
  return separatorOf(facet) !== undefined;
}

/** The single values that a key stands for: `Genre/Action;Maze` is two genres, and `Players/1-2` is 1 and 2. */
export function partsOf(key: string): string[] {
  const plainKey = plainAmpersands(key);
  const [facet, value] = splitFacet(plainKey);
  const separator = separatorOf(facet);
  let values = separator ? value.split(separator).map((part) => part.trim()) : [];
  if (PLAYERS.test(facet)) values = playersIn(value);
  const parts = values.filter(Boolean).map((part) => `${facet}/${part}`);
  return parts.length > 0 ? parts : [plainKey];
}

/** A table that was made from XML may still have `Track &amp; Field`. */
export function plainAmpersands(text: string): string {
  return text.includes('&') ? text.replace(/&(amp;)+/g, '&') : text;
}

function playersIn(range: string): string[] {
  const [, from, to] = (PLAYER_RANGE.exec(range) ?? []).map(Number);
  if (from === undefined || to === undefined || to > MOST_PLAYERS) return [];
  return Array.from({ length: to - from + 1 }, (_, at) => String(from + at));
}

/** A key in the form in which spellings are compared. */
export function foldValue(key: string): string {
  return foldName(key).replaceAll('\n', ' ');
}

/** Chooses one spelling for each facet and each value: that of the most records, or the first in byte order. */
export class Spellings {
  /** For each folded text, how many records use each spelling. */
  readonly #counts = new Map<string, [spelling: string, records: number][]>();

  count(key: string, records: number): void {
    this.#add(splitFacet(key)[0], records);
    if (key.includes('/')) this.#add(key, records);
  }

  of(key: string): string {
    const [facet] = splitFacet(key);
    return key.includes('/') ? `${this.#best(facet)}/${splitFacet(this.#best(key))[1]}` : key;
  }

  #add(text: string, records: number): void {
    const folded = foldValue(text);
    const spellings = this.#counts.get(folded);
    const known = spellings?.find(([spelling]) => spelling === text);
    if (known) known[1] += records;
    else if (spellings) spellings.push([text, records]);
    else this.#counts.set(folded, [[text, records]]);
  }

  #best(text: string): string {
    const spellings = this.#counts.get(foldValue(text)) ?? [];
    spellings.sort(([a, ofA], [b, ofB]) => ofB - ofA || (a < b ? -1 : 1));
    return spellings[0]?.[0] ?? text;
  }
}
