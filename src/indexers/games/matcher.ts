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
    this.#byKey = new KeyIndex(games.length, (position) => keysOf(games[position]!));
  }

  /** The games with this name, ignoring the extension. A cover or a save file counts only if it is named exactly. */
  alike(name: string): number[] {
    let found = this.#byKey.get(gameKey(name));
    if (found.length === 0) found = this.#byKey.get(foldName(name.slice(name.lastIndexOf('/') + 1)));
    if (found.length < 2) return found;
    const proper = found.filter(
      (position) => this.#games[position]!.name === name || !isExtra(this.#games[position]!.name),
    );
    return proper.length > 0 ? proper : found;
  }

  /** For a record that the user made: exactly that game or, if it is gone, the games with a like name. */
  own(name: string): number[] {
    const alike = this.alike(name);
    if (alike.length < 2) return alike;
    const exact = alike.filter(
      (position) => this.#games[position]!.id === name || pathOf(this.#games[position]!) === name,
    );
    return exact.length > 0 ? exact : alike;
  }

  /** The games for each name in an import. A name stands for all like games, except those that have a row of their own. */
  all(names: readonly string[]): (number | number[])[] {
    let rows: Set<string> | undefined;
    return names.map((name) => {
      const alike = this.alike(name);
      if (alike.length === 1) return alike[0]!;
      return alike.filter((position) => {
        const own = this.#games[position]!.name;
        if (own === name) return true;
        rows ??= new Set(names);
        return !rows.has(own);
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
