import { foldName, gameKey } from '../../store/facets/game-names.ts';
import { isDisc, isExtra } from './file-roles.ts';
import { type Game, pathOf, wholeFolderOf } from './library.ts';

/** Finds the games that a record's name stands for, as their places in the library. */
export class Matcher {
  readonly #games: readonly Game[];
  /** A lone place is not wrapped in a list, which would treble the memory. */
  readonly #byKey = new Map<string, number | number[]>();

  constructor(games: readonly Game[]) {
    this.#games = games;
    games.forEach((game, place) => {
      const whole = wholeFolderOf(game);
      if (!whole) return this.#enter(gameKey(game.name), place);
      // Metadata names a game's folder, or any of its discs.
      const discs = [whole, ...whole.folders.values()].flatMap((folder) => folder.names.files.filter(isDisc));
      for (const key of new Set([foldName(game.name), ...discs.map(gameKey)])) this.#enter(key, place);
    });
  }

  #enter(key: string, place: number): void {
    const known = this.#byKey.get(key);
    if (Array.isArray(known)) known.push(place);
    else this.#byKey.set(key, known === undefined ? place : [known, place]);
  }

  /** Those with this name but for the extension. A cover or a save is not its game, unless it is meant by name. */
  #alike(name: string): number[] {
    const found =
      this.#byKey.get(gameKey(name)) ?? this.#byKey.get(foldName(name.slice(name.lastIndexOf('/') + 1))) ?? [];
    if (!Array.isArray(found)) return [found];
    const proper = found.filter((place) => this.#games[place]!.name === name || !isExtra(this.#games[place]!.name));
    return proper.length > 0 ? proper : found;
  }

  /** For a record made by hand: that very game, or if it is gone those that it may have become. */
  own(name: string): number[] {
    const alike = this.#alike(name);
    if (alike.length < 2) return alike;
    const exact = alike.filter((place) => this.#games[place]!.id === name || pathOf(this.#games[place]!) === name);
    return exact.length > 0 ? exact : alike;
  }

  /** For each name of an import: every game that is alike, except one that has a row under its own name. */
  imported(names: readonly string[]): (place: number) => number[] {
    let all: Set<string> | undefined;
    const found = names.map((name) => {
      const alike = this.#alike(name);
      if (alike.length === 1) return alike[0]!;
      const fits = (place: number): boolean => {
        const own = this.#games[place]!.name;
        return own === name || !(all ??= new Set(names)).has(own);
      };
      return alike.length === 0 ? NONE : alike.filter(fits);
    });
    return (place) => (Array.isArray(found[place]) ? found[place] : [found[place]!]);
  }
}

const NONE: number[] = [];
