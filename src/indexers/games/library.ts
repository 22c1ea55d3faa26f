import { basename } from 'node:path';
import { childOf } from '../../base/entry-path.ts';
import { foldName } from '../../store/facets/game-names.ts';
import type { ZipMember } from '../archives/zip.ts';
import { ignoreRules } from '../walk/ignore-rules.ts';
import { isDisc, isExtra, isFirmware } from './file-roles.ts';
import { gameTest } from './side-files.ts';
import type { GameFolder } from './source-tree.ts';
import type { System } from './system.ts';

/** One thing to play: a file, a sheet with its tracks, a folder of discs, or a ROM in a zip. */
export interface Game {
  /** Its own name, which its saves depend on. */
  name: string;
  /** What records call it: its name, or for the namesake of another game its path from the games folder. */
  id: string;
  /** The real folder that contains it. */
  folder: GameFolder;
  /** The zip in that folder that contains it. */
  packed?: { zip: string; member: ZipMember };
  /** It would clash with another game in one folder: the two have one name, or their tracks do. */
  clashes: boolean;
}

/** A game's path, relative to the games folder. */
export function pathOf({ name, folder, packed }: Game): string {
  return childOf(folder.path, packed ? `${packed.zip}/${packed.member.path}` : name);
}

/** The folder that a game is, if it is one. */
export function wholeFolderOf({ name, folder, packed }: Game): GameFolder | undefined {
  return packed ? undefined : folder.folders.get(name);
}

export function tracksOf({ name, folder, packed }: Game): string[] {
  return (packed ? undefined : folder.containers.get(name)?.tracks) ?? [];
}

/** The games of a scanned folder. Of two with one name, the one nearer to the top has the bare name. */
export function gamesIn(root: GameFolder, ignore: readonly string[], system?: System): Game[] {
  const isGame = gameTest(system);
  const ignores = ignoreRules(ignore);
  const games: Game[] = [];
  const taken = new Set<string>();
  const tracks = new Set<string>();
  const trackFolders = new Map<string, GameFolder>();
  const add = (name: string, folder: GameFolder, packed?: Game['packed']): void => {
    const game: Game = { name, id: name, folder, packed, clashes: taken.has(name) };
    if (ignores?.(pathOf(game), false)) return;
    if (game.clashes) game.id = pathOf(game);
    taken.add(name);
    const own = tracksOf(game).map(foldName);
    game.clashes ||= own.some((track) => (trackFolders.get(track) ?? folder) !== folder);
    if (!game.clashes) for (const track of own) trackFolders.set(track, folder);
    games.push(game);
  };
  // Breadth first: subfolders are appended while the loop runs.
  const folders = [root];
  for (const folder of folders) {
    for (const name of [...folder.containers.values()].flatMap((sheet) => sheet.tracks)) {
      tracks.add(foldName(childOf(folder.path, name)));
    }
    const hasDiscs = folder.names.files.some(isDisc);
    for (const name of folder.names.files) {
      const isSubchannel = hasDiscs && /\.(sbi|sub)$/i.test(name);
      const isZipOfRoms = Boolean(folder.containers.get(name)?.roms.length);
      if (isSubchannel || isZipOfRoms || !isGame(childOf(folder.path, name))) continue;
      const isTrack =
        tracks.size > 0 && !folder.containers.has(name) && tracks.has(foldName(childOf(folder.path, name)));
      if (!isTrack) add(name, folder);
    }
    for (const [name, inner] of folder.folders) {
      if (inner.whole) add(name, folder);
      else folders.push(inner);
    }
    for (const [zip, { roms }] of folder.containers) {
      const path = childOf(folder.path, zip);
      if (ignores?.(path, false) || !isGame(path)) continue;
      for (const member of roms) if (isGame(member.path)) add(basename(member.path), folder, { zip, member });
    }
  }
  return games;
}

/** The game that a file belongs to, given by its path from the games folder. */
export function gameAt(games: readonly Game[], path: string): Game | undefined {
  const wanted = foldName(path);
  const name = basename(path);
  const includesFile = (game: Game): boolean => {
    const whole = wholeFolderOf(game);
    if (whole) return wanted.startsWith(`${foldName(whole.path)}/`) && !isFirmware(name) && !isExtra(name);
    return tracksOf(game).some((track) => foldName(childOf(game.folder.path, track)) === wanted);
  };
  return games.find((game) => game.name === name && pathOf(game) === path) ?? games.find(includesFile);
}
