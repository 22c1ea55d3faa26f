import { fromBytes, toBytes } from '../../base/bytes.ts';
import { nameOf, parentOf } from '../../base/entry-path.ts';
import { didYouMean } from '../../base/suggest.ts';
import type { RowNames } from '../../store/facets/imported-table.ts';
import { splitFacet } from '../../store/facets/keys.ts';
import { NameTable } from '../../store/facets/table.ts';
import { holdsLists, partsOf } from '../../store/facets/values.ts';
import { shortNames, tidyPath } from './row-paths.ts';

/** Columns that say something different of every game, or too much for a folder's name. */
const UNSUITED =
  /^(|(game|sort|file|rom|full)?[ _]?(name|title)|id|desc(ription)?|notes?|comments?|summary|overview|crc(32)?|md5|sha-?\d+|hash|size|serial|path|file|url|image|thumbnail|video|marquee)$/i;
/** A column of years that has gaps comes out of some tools as `1984.0`. */
const WHOLE_YEAR = /^((?:19|20)\d\d)[.,]0+$/;
const MANY_VALUES = 100;
const LONG_TEXT = 80;

/** The facets to keep: these, or all that suit folders, or all. */
export type WantedFacets = readonly string[] | 'suited' | 'all';

/** What a file says. The table's keys are `Facet/value`. */
export interface FacetData extends Omit<RowNames, 'names'> {
  table: NameTable;
  /** The CRC-32s of the games' ROMs, each with its game's name in `table` or in `bare`. */
  checksums: [name: string, crc32: number][];
  /** What a DAT calls itself, which is usually its system. */
  title?: string;
  /** It is a table that names each game by its set and by its title. */
  isArcadeTable?: boolean;
  /** How many different games it names. */
  rows: number;
  /** Those of them for which it has no value. */
  bare: string[];
  facets: string[];
  warnings: string[];
}

/** What else a file says to identify a game. */
export interface GameIdentity {
  otherName?: string;
  crc32s?: number[];
}

/** Gathers what a reader finds, a game at a time. */
export class FacetRows {
  readonly #wanted: WantedFacets;
  readonly #table = new NameTable();
  title?: string;
  isArcadeTable = false;
  readonly #otherNames: [game: string, name: string][] = [];
  readonly #checksums: [game: string, crc32: number][] = [];
  /** Each name, with its folder if the row gives one, maps to itself, so that all mentions of a game share one string. */
  readonly #games = new Map<string, string>();
  /** Every facet that was offered, and the name under which it is kept, if it is. */
  readonly #facets = new Map<string, string | undefined>();
  readonly #warnings: string[] = [];

  constructor(wanted: WantedFacets) {
    this.#wanted = wanted;
  }

  /** Whether the facet was asked for by name. */
  isAskedFor(facet: string): boolean {
    return typeof this.#wanted !== 'string' && this.#keptAs(facet) !== undefined;
  }

  warn(text: string): void {
    this.#warnings.push(text);
  }

  has(facet: string): boolean {
    return this.#facets.has(facet);
  }

  games(): Iterable<string> {
    return this.#games.keys();
  }

  /** `file` may be a path, from Windows too. A game that comes again gains values. */
  add(file: string, values: Iterable<readonly [facet: string, value: string]>, identity?: GameIdentity): void {
    const name = tidyPath(file);
    if (!nameOf(name)) return;
    let game = this.#games.get(name);
    if (game === undefined) {
      game = copyOf(name);
      this.#games.set(game, game);
    }
    if (identity?.otherName) this.#otherNames.push([game, copyOf(identity.otherName)]);
    for (const crc32 of identity?.crc32s ?? []) this.#checksums.push([game, crc32]);
    for (const [facet, value] of values) {
      const keptAs = this.#keptAs(facet);
      const text = keptAs === undefined ? '' : cleanValue(keptAs, value);
      if (!text) continue;
      const key = `${keptAs}/${text}`;
      this.#table.add(this.#table.keys.has(key) ? key : copyOf(key), game);
    }
  }

  #keptAs(facet: string): string | undefined {
    if (!this.#facets.has(facet)) {
      const title = cleanText(facet);
      const wanted = this.#wanted;
      let kept: string | undefined = title;
      if (typeof wanted !== 'string')
        kept = wanted.find((each) => cleanText(each).toLowerCase() === title.toLowerCase());
      else if (!title || (wanted === 'suited' && UNSUITED.test(title))) kept = undefined;
      // In a key, the first slash ends the facet's name.
      this.#facets.set(facet, kept && cleanText(kept).replaceAll('/', '-'));
    }
    return this.#facets.get(facet);
  }

  finish(): FacetData {
    const byFacet = new Map<string, string[]>();
    for (const key of this.#table.keys.keys()) {
      const [facet] = splitFacet(key);
      const keys = byFacet.get(facet);
      if (keys) keys.push(key);
      else byFacet.set(facet, [key]);
    }
    for (const [facet, keys] of byFacet) {
      if (this.#wanted !== 'suited' || this.#suitsFolders(keys)) continue;
      for (const key of keys) this.#table.keys.delete(key);
      byFacet.delete(facet);
    }
    const { names, keys } = this.#table.pack();
    const rowOf = new Map(names.map((game, row) => [game, row]));
    const shortName = shortNames([...this.games()]);
    const facets = [...byFacet.keys()].sort();
    const bare = [...this.games()].filter((game) => !rowOf.has(game)).map(shortName);
    const warnings = [...this.#warnings, ...this.#missingFacetWarnings(facets)];
    const table = new NameTable({ names: names.map(shortName), keys });
    const checksums = this.#checksums.map(([game, crc32]): [string, number] => [shortName(game), crc32]);
    const data: FacetData = { table, rows: this.#games.size, bare, facets, warnings, checksums, title: this.title };
    if (this.isArcadeTable) data.isArcadeTable = true;
    if (names.some((game) => game.includes('/'))) data.folders = names.map(parentOf);
    const otherNames = this.#otherNames.flatMap(([game, name]): [number, string][] => {
      const row = rowOf.get(game);
      return row === undefined ? [] : [[row, name]];
    });
    if (otherNames.length > 0) data.otherNames = otherNames;
    return data;
  }

  /** A facet makes useful folders if its values are short, and are few or mostly shared between games. */
  #suitsFolders(keys: string[]): boolean {
    const records = keys.reduce((sum, key) => sum + this.#table.keys.get(key)!.length, 0);
    const values = [...new Set(keys.flatMap(partsOf))];
    const letters = values.reduce((sum, key) => sum + key.length, 0);
    const distinct = Math.min(values.length, keys.length);
    return letters / values.length < LONG_TEXT && (distinct <= MANY_VALUES || distinct < records * 0.8);
  }

  #missingFacetWarnings(found: string[]): string[] {
    if (typeof this.#wanted === 'string') return [];
    const others = [...this.#facets].flatMap(([facet, keptAs]) => (keptAs === undefined ? facet : []));
    return this.#wanted
      .filter((facet) => !found.includes(cleanText(facet).replaceAll('/', '-')))
      .map((facet) => `No game has a value for "${facet}". ${didYouMean(facet, others) ?? ''}`.trim());
  }
}

/** A line break is kept where it separates values. */
function cleanValue(facet: string, value: string): string {
  if (!/[\r\n]/.test(value) || !holdsLists(facet)) return cleanText(value).replace(WHOLE_YEAR, '$1');
  return value
    .split(/[\r\n]/)
    .map(cleanText)
    .filter(Boolean)
    .join('\n');
}

/** On one line, without the stray control and invisible characters that scrapers leave. */
export function cleanText(text: string): string {
  if (/^[!-~]+( [!-~]+)?$/.test(text)) return text;
  return text
    .replace(/[\u200b\u200e\u200f\ufeff]/g, '')
    .replace(/[\s\0-\x1f\x7f]+/g, ' ')
    .trim()
    .normalize();
}

/** A copy of the text. In V8 a slice keeps the string that it was cut from in memory, which here is the whole file. */
function copyOf(text: string): string {
  return fromBytes(toBytes(text));
}
