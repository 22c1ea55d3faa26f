// Finds each game's rows in a set of metadata files: by name, then by checksum, then by title.
//
// The files help each other. A row that names a game tells its checksum, which finds it in a side file. A row that has a
// renamed game's checksum tells its usual name, which finds it in a gamelist.
import { nameOf } from '../../base/entry-path.ts';
import { type DatSystem, systemOfFile } from '../../formats/facets/dat-systems.ts';
import type { FacetData } from '../../formats/facets/facet-rows.ts';
import { nameTags } from '../../formats/facets/name-tags.ts';
import { gameKey } from '../../store/facets/game-names.ts';
import { splitFacet } from '../../store/facets/keys.ts';
import { KeyIndex } from '../games/key-index.ts';
import type { Game } from '../games/library.ts';
import { GameMatcher } from '../games/matcher.ts';
import { matchRows, positionsIn } from '../games/row-matches.ts';
import { titleKey } from '../games/titles.ts';

/** These belong to one release of a game, so a row that only shares its title does not give them. */
const OF_ONE_RELEASE = /^(regions?|languages?|tag|marked)$/i;

/** One metadata file, read. */
export interface Source {
  data: FacetData;
  /** Set if all its rows are of one system. */
  system?: DatSystem;
  /** It may be for another system, so a title is trusted only if a name or a checksum has matched too. */
  isInDoubt: boolean;
}

export interface Description {
  /** For each game, the keys that it has, such as `Genre/Puzzle`. */
  keys: Set<string>[];
  /** For each game, whether some file has a row for it. */
  isDescribed: boolean[];
  /** The games that a checksum might identify, because no row with a checksum names them. */
  unnamed: { game: Game; position: number }[];
  /** For each source, how many games it describes. */
  matched: number[];
}

/** A source's rows, with the ways to find them. */
class Rows {
  readonly source: Source;
  readonly names: string[];
  readonly keys: string[][];
  readonly crc32s: number[][];
  /** The rows of each game that has been found here. */
  readonly ofGame = new Map<number, number[]>();
  readonly #byCrc32 = new Map<number, number>();
  #byName?: KeyIndex;
  #byTitle?: KeyIndex;

  constructor(source: Source) {
    const { table, bare, checksums } = source.data;
    this.source = source;
    this.names = [...table.names, ...bare];
    this.keys = this.names.map(() => []);
    this.crc32s = this.names.map(() => []);
    for (const [key, rows] of table.keys) for (const row of rows) this.keys[row]?.push(key);
    const rowOf = new Map(checksums.length > 0 ? this.names.map((name, row) => [name, row]) : []);
    for (const [name, crc32] of checksums) {
      const row = rowOf.get(name) ?? 0;
      this.crc32s[row]?.push(crc32);
      if (!this.#byCrc32.has(crc32)) this.#byCrc32.set(crc32, row);
    }
  }

  withCrc32(crc32: number): number[] {
    return positionsIn(this.#byCrc32.get(crc32));
  }

  withName(name: string): number[] {
    this.#byName ??= new KeyIndex(this.names.length, (row) => [gameKey(this.names[row] ?? '')]);
    return this.#byName.get(gameKey(name));
  }

  withTitle(name: string): number[] {
    this.#byTitle ??= new KeyIndex(this.names.length, (row) => [titleKey(this.names[row] ?? '')]);
    const title = titleKey(name);
    return title ? this.#byTitle.get(title) : [];
  }

  /** A name or a title is no match if the extensions show two systems, as `.gb` and `.nes` do. */
  suits(row: number, game: Game): boolean {
    const own = systemOfFile(game.name);
    const theirs = systemOfFile(this.names[row] ?? '') ?? this.source.system;
    return !own || !theirs || own === theirs;
  }
}

/** What is known of a game so far. */
interface Known {
  game: Game;
  position: number;
  crc32s: number[];
  /** The names of the rows that have its checksum. */
  usualNames: string[];
}

/** `crc32sOf` gives the checksums of a game's own file, if it has been read. */
export function describeGames(games: Game[], sources: Source[], crc32sOf: (game: Game) => number[]): Description {
  const files = sources.map((source) => new Rows(source));
  const known = games.map((game, position): Known => ({ game, position, crc32s: [], usualNames: [] }));
  const matcher = new GameMatcher(games);
  for (const file of files) matchByName(file, known, matcher, games);

  const hasChecksums = sources.some(({ data }) => data.checksums.length > 0);
  const unnamed = hasChecksums ? known.filter(({ crc32s }) => crc32s.length === 0) : [];
  for (const each of unnamed) each.crc32s = crc32sOf(each.game);
  for (const each of known) matchByChecksum(files, each);

  const keys = known.map(({ position }) => new Set(files.flatMap((file) => keysOf(file, position))));
  const byTitle = files.filter((file) => !file.source.isInDoubt || file.ofGame.size > 0);
  for (const each of known) matchByTitle(byTitle, each, keys[each.position] ?? new Set());
  return {
    keys,
    isDescribed: known.map(({ position }) => files.some((file) => file.ofGame.has(position))),
    unnamed,
    matched: files.map((file) => file.ofGame.size),
  };
}

function keysOf(file: Rows, position: number): string[] {
  return file.ofGame.get(position)?.flatMap((row) => file.keys[row] ?? []) ?? [];
}

function matchByName(file: Rows, known: Known[], matcher: GameMatcher, games: Game[]): void {
  const { folders, otherNames } = file.source.data;
  matchRows(games, matcher, { names: file.names, folders, otherNames }).forEach((match, row) => {
    for (const position of positionsIn(match)) {
      const each = known[position];
      if (!each || !file.suits(row, each.game)) continue;
      file.ofGame.set(position, [...(file.ofGame.get(position) ?? []), row]);
      each.crc32s.push(...(file.crc32s[row] ?? []));
    }
  });
}

function matchByChecksum(files: Rows[], { game, position, crc32s, usualNames }: Known): void {
  const lacking = (): Rows[] => files.filter((file) => !file.ofGame.has(position));
  const joinByChecksum = (): void => {
    for (const file of lacking()) {
      const [row] = crc32s.flatMap((crc32) => file.withCrc32(crc32));
      if (row === undefined) continue;
      file.ofGame.set(position, [row]);
      usualNames.push(nameOf(file.names[row] ?? ''));
    }
  };
  joinByChecksum();
  for (const file of usualNames.length > 0 ? lacking() : []) {
    const row = usualNames.flatMap((name) => file.withName(name)).find((each) => file.suits(each, game));
    if (row === undefined) continue;
    file.ofGame.set(position, [row]);
    // Such a row may have the checksum of the same ROM with a header, by which another file lists it.
    crc32s.push(...(file.crc32s[row] ?? []));
  }
  joinByChecksum();
}

/** Adds the facets that the game still lacks, from a row for another release. One of its own region is the best. */
function matchByTitle(files: Rows[], { game, position, usualNames }: Known, keys: Set<string>): void {
  const facetOf = (key: string): string => splitFacet(key)[0].toLowerCase();
  const regionsOf = (name: string): string[] =>
    nameTags(name).flatMap(([facet, value]) => (facet === 'Region' ? value : []));
  for (const file of files) {
    if (file.ofGame.has(position)) continue;
    // A row that gives a folder describes that file only, and not its namesakes.
    const isNamesake = (row: number): boolean =>
      Boolean(file.source.data.folders?.[row]) && gameKey(file.names[row] ?? '') === gameKey(game.name);
    const rows = file
      .withTitle(usualNames[0] ?? game.name)
      .filter((row) => file.suits(row, game) && !isNamesake(row) && file.keys[row]?.length);
    if (rows.length === 0) continue;
    const regions = regionsOf(game.name);
    const best = rows.find((row) => regionsOf(file.names[row] ?? '').some((region) => regions.includes(region)));
    const row = best ?? rows[0] ?? 0;
    file.ofGame.set(position, [row]);
    const had = new Set([...keys].map(facetOf));
    for (const key of file.keys[row] ?? []) {
      if (!had.has(facetOf(key)) && !OF_ONE_RELEASE.test(facetOf(key))) keys.add(key);
    }
  }
}
