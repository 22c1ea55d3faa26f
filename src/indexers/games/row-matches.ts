// Which games the rows of an import describe.
import { nameOf, parentOf } from '../../base/entry-path.ts';
import { foldName, gameKey } from '../../store/facets/game-names.ts';
import type { RowNames } from '../../store/facets/imported-table.ts';
import { type Game, pathOf, wholeFolderOf } from './library.ts';
import type { GameMatcher } from './matcher.ts';

/** A game's position, or the positions of any other number of games. Nearly every row has one, which then needs no array. */
export type RowMatch = number | number[];

export function positionsIn(match: RowMatch | undefined): number[] {
  return typeof match === 'number' ? [match] : (match ?? []);
}

/**
 * The games for each row. A row stands for all games with a like name, except those that another row fits better: by
 * giving its folder, or else its extension. A row that gives a folder describes the file in that folder only.
 */
export function matchRows(games: readonly Game[], matcher: GameMatcher, rows: RowNames): RowMatch[] {
  const { names, folders, otherNames = [] } = rows;
  const bestFit = new Uint8Array(games.length);
  const fitOf = (position: number, row: number, isPlaced: boolean): number =>
    (isPlaced ? 2 : 0) + (games[position]?.name === nameOf(names[row] ?? '') ? 1 : 0);
  const contested = new Map<number, { isPlaced: boolean }>();
  const misplaced: number[] = [];
  let agreesOnFolders = false;

  const matches = names.map((name, row): RowMatch => {
    const alike = matcher.alike(name);
    // Nearly every row is as plain as this, and a large import has 30,000.
    if (!folders && alike.length === 1) return alike[0] ?? [];
    const folder = folders?.[row];
    const placed = folder ? inFolder(games, alike, folder) : [];
    const isPlaced = placed.length > 0;
    const found = isPlaced ? placed : alike;
    agreesOnFolders ||= isPlaced;
    if (folder && !isPlaced && alike.length > 0) misplaced.push(row);
    else if (alike.length > 1) contested.set(row, { isPlaced });
    for (const position of folder && !isPlaced ? [] : found) {
      bestFit[position] = Math.max(bestFit[position] ?? 0, fitOf(position, row, isPlaced));
    }
    return found.length === 1 ? (found[0] ?? []) : found;
  });

  for (const [row, { isPlaced }] of contested) {
    matches[row] = positionsIn(matches[row]).filter((position) => fitOf(position, row, isPlaced) === bestFit[position]);
  }
  for (const row of misplaced) {
    const folder = folders?.[row] ?? '';
    // If the rows were written for these very folders, a file that is not in its folder is simply missing.
    const isMissing = agreesOnFolders && folder !== '.' && !isAbsolute(folder);
    const free = isMissing ? [] : positionsIn(matches[row]).filter((position) => (bestFit[position] ?? 0) < 2);
    matches[row] = movedGames(games, free, names[row] ?? '');
  }
  // One game's title may be another's set name, so other names count only for the games that no row names.
  const named = new Set(otherNames.length > 0 ? matches.flat() : []);
  for (const [row, name] of otherNames) {
    const known = positionsIn(matches[row]);
    const more = matcher.alike(name).filter((position) => !named.has(position) && !known.includes(position));
    if (more.length > 0) matches[row] = [...known, ...more];
  }
  return matches;
}

function isAbsolute(folder: string): boolean {
  return /^(\/|~|\.\.|[a-z]:)/i.test(folder);
}

/** Of the games with a row's name, those in its folder. The row may count from above the games folder, or from inside it. */
function inFolder(games: readonly Game[], alike: number[], given: string): number[] {
  const folder = given === '.' ? '' : foldName(given);
  const agreement = (place: string): number => {
    if (place === folder) return Infinity;
    const endsAlike = place !== '' && folder !== '' && (folder.endsWith(`/${place}`) || place.endsWith(`/${folder}`));
    return endsAlike ? Math.min(place.length, folder.length) : 0;
  };
  const scores = alike.map((position) => Math.max(...placesOf(games[position]).map(foldName).map(agreement)));
  const best = scores.reduce((most, score) => Math.max(most, score), 0);
  return best > 0 ? alike.filter((_, at) => scores[at] === best) : [];
}

/** The folders in which a row may place a game: the one around it, and for a folder of discs those with the discs. */
function placesOf(game: Game | undefined): string[] {
  if (!game) return [];
  if (game.packed) return [parentOf(pathOf(game)), game.folder.path];
  const whole = wholeFolderOf(game);
  return [game.folder, ...(whole ? [whole, ...whole.folders.values()] : [])].map(({ path }) => path);
}

/** The rows were written for other folders, as on another machine. The game at the top is then the likeliest. */
function movedGames(games: readonly Game[], positions: number[], name: string): number[] {
  // Every game's folder may hold a `disc.gdi`, so such a name alone tells nothing.
  const isGeneric = /^(dis[ck]|cd|game|image|track)[ _-]?\d*$/.test(gameKey(name));
  if (isGeneric) return [];
  const atTop = positions.filter((position) => games[position]?.folder.path === '');
  return atTop.length > 0 ? atTop : positions;
}
