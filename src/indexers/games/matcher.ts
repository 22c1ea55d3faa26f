import { foldName, gameKey } from '../../store/facets/game-names.ts';
import { isDisc, isExtra } from './file-roles.ts';
import { KeyIndex } from './key-index.ts';
import { type Game, pathOf, wholeFolderOf } from './library.ts';

/** Finds the games that a record's name stands for, as their positions in the library. */
export class GameMatcher {
  readonly #games: readonly Game[];
  readonly #byKey: KeyIndex;

  constructor(games: readonly Game[]) {
    this.#games = games;
    this.#byKey = new KeyIndex(games.length, (place) => keysOf(games[place]!));
  }

  /** Those with this name but for the extension. A cover or a save is not its game, unless it is meant by name. */
  alike(name: string): number[] {
    let found = this.#byKey.get(gameKey(name));
    if (found.length === 0) found = this.#byKey.get(foldName(name.slice(name.lastIndexOf('/') + 1)));
    if (found.length < 2) return found;
    const proper = found.filter((place) => this.#games[place]!.name === name || !isExtra(this.#games[place]!.name));
    return proper.length > 0 ? proper : found;
  }

  /** For a record made by hand: that very game, or if it is gone those that it may have become. */
  own(name: string): number[] {
    const alike = this.alike(name);
    if (alike.length < 2) return alike;
    const exact = alike.filter((place) => this.#games[place]!.id === name || pathOf(this.#games[place]!) === name);
    return exact.length > 0 ? exact : alike;
  }

  /** The games for each name of an import. It stands for all that are alike, except one with a row under its own name. */
  all(names: readonly string[]): (number | number[])[] {
    let rows: Set<string> | undefined;
    return names.map((name) => {
      const alike = this.alike(name);
      if (alike.length === 1) return alike[0]!;
      return alike.filter((place) => {
        const own = this.#games[place]!.name;
        return own === name || !(rows ??= new Set(names)).has(own);
      });
    });
  }
}

/** Metadata names a game's folder, or any of its discs. */
function keysOf(game: Game): string[] {
  const whole = wholeFolderOf(game);
  if (!whole) return [gameKey(game.name)];
  const discs = [whole, ...whole.folders.values()].flatMap((folder) => folder.names.files.filter(isDisc));
  return [...new Set([foldName(game.name), ...discs.map(gameKey)])];
}
