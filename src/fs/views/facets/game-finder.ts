// Finds a game in one scan of a games folder: by where it was last seen, or else by what it holds.
import { createHash } from 'node:crypto';
import { basename, dirname } from 'node:path';
import { isDisc, isZip } from '../../../indexers/games/file-roles.ts';
import { contentsOf, romSizeOf, stampOf } from '../../../indexers/games/game-contents.ts';
import { type Game, pathOf } from '../../../indexers/games/library.ts';
import type { ChecksumTable, FileStamp } from '../../../store/facets/checksums.ts';
import { gameKey } from '../../../store/facets/game-names.ts';
import type { Identity } from '../../../store/facets/identities.ts';
import type { Library } from './library.ts';

const STATS_AT_ONCE = 64;

/** The positions of the games at these paths. A path in a zip that is shown whole leads to that zip. */
export function gamesAtPaths(games: readonly Game[], paths: Iterable<string>): Map<string, number> {
  const wanted = new Map<string, string[]>();
  for (const path of paths) {
    const zip = /^.+?\.zip(?=\/)/i.exec(path)?.[0];
    for (const each of zip ? [path, zip] : [path]) wanted.set(each, [...(wanted.get(each) ?? []), path]);
  }
  const names = new Set([...wanted.keys()].map((path) => basename(path)));
  const found = new Map<string, number>();
  games.forEach((game, position) => {
    if (names.has(game.name)) for (const path of wanted.get(pathOf(game)) ?? []) found.set(path, position);
  });
  return found;
}

export interface FinderOptions {
  checksums(): ChecksumTable;
  /** Is told each file's path before it is opened. */
  onOpen?: (path: string) => void;
  signal: AbortSignal;
}

/** It remembers what it has read, so it serves one round of searches. */
export class GameFinder {
  readonly #library: Library;
  readonly #options: FinderOptions;
  readonly #contents = new Map<Game, string | undefined>();
  #checksums?: ChecksumTable;
  #stamps?: (FileStamp | undefined)[];
  #digest?: string;

  constructor(library: Library, options: FinderOptions) {
    this.#library = library;
    this.#options = options;
  }

  /** Differs when a game comes, goes or is renamed. */
  get digest(): string {
    if (this.#digest === undefined) {
      const hash = createHash('sha256');
      for (const game of this.#library.games) hash.update(`${pathOf(game)}\0`);
      this.#digest = hash.digest('hex').slice(0, 16);
    }
    return this.#digest;
  }

  async identify(game: Game): Promise<Identity> {
    return { path: pathOf(game), ...(await stampOf(game)), contents: await this.#contentsOf(game) };
  }

  /** The game with the same contents. */
  async search(lost: Identity): Promise<Game | undefined> {
    if (lost.contents === undefined) return undefined;
    for await (const game of this.#candidates(lost, romSizeOf(lost.contents))) {
      this.#options.signal.throwIfAborted();
      if ((await this.#contentsOf(game)) === lost.contents) return game;
    }
    return undefined;
  }

  /** The same disc in another format, as when `Game.cue` has become `Game.chd` where it lay. */
  convertedDisc({ path }: Identity): Game | undefined {
    if (!isDisc(path)) return undefined;
    const isBeside = (game: Game): boolean => isDisc(game.name) && dirname(pathOf(game)) === dirname(path);
    return this.#library.games.find((game) => isBeside(game) && gameKey(game.name) === gameKey(path));
  }

  /** The likeliest come first, since each may have to be read. */
  async *#candidates(lost: Identity, romSize: number | undefined): AsyncGenerator<Game> {
    const { games } = this.#library;
    const key = gameKey(lost.path);
    yield* games.filter((game) => gameKey(game.name) === key);
    const stamps = (this.#stamps ??= await this.#stampAll());
    yield* games.filter((_game, at) => stamps[at]?.size === lost.size && stamps[at]?.mtimeMs === lost.mtimeMs);
    yield* games.filter((_game, at) => stamps[at] && [lost.size, romSize].includes(stamps[at].size));
    // A zip's size says nothing of its ROM's, but its directory gives the checksum with little reading.
    if (romSize !== undefined) yield* games.filter((game) => isZip(game.name));
  }

  async #stampAll(): Promise<(FileStamp | undefined)[]> {
    const { games } = this.#library;
    const stamps: (FileStamp | undefined)[] = [];
    while (stamps.length < games.length) {
      this.#options.signal.throwIfAborted();
      stamps.push(...(await Promise.all(games.slice(stamps.length, stamps.length + STATS_AT_ONCE).map(stampOf))));
    }
    return stamps;
  }

  async #contentsOf(game: Game): Promise<string | undefined> {
    if (!this.#contents.has(game)) {
      this.#checksums ??= this.#options.checksums();
      this.#contents.set(game, await contentsOf(game, this.#checksums, this.#options.onOpen));
    }
    return this.#contents.get(game);
  }
}
