// A folder of games, and the real files below it.
import { extname } from 'node:path';
import { extensionOf } from '../../../base/entry-path.ts';
import { besideFile } from '../../../indexers/games/beside.ts';
import { isDisc, isFirmware } from '../../../indexers/games/file-roles.ts';
import { type Game, tracksOf, wholeFolderOf } from '../../../indexers/games/library.ts';
import type { GameFolder } from '../../../indexers/games/source-tree.ts';
import { foldName, stemOf } from '../../../store/facets/game-names.ts';
import type { ListedName } from '../view.ts';
import { folderName } from './labels.ts';
import type { Library } from './library.ts';
import type { DirNode, Node } from './node.ts';
import { looksBesideItself } from './shown-paths.ts';

/** `skip` is how much of each game's shown path lies above this folder. */
export function gameList(library: Library, positions: Iterable<number>, skip = 0): DirNode {
  // A game's position, or the positions of those in a folder below.
  const entries = new Map<string, number | number[]>();
  for (const position of positions) {
    const path = library.shownAt[position]!;
    const end = path.indexOf('/', skip);
    if (end < 0) {
      entries.set(skip > 0 ? path.slice(skip) : path, position);
      continue;
    }
    const inner = entries.get(path.slice(skip, end));
    if (Array.isArray(inner)) inner.push(position);
    else entries.set(path.slice(skip, end), [position]);
  }
  const isFile = (entry: number | number[]): boolean => !Array.isArray(entry) && !wholeFolderOf(library.games[entry]!);
  return {
    type: 'dir',
    list: () => Array.from(entries, ([name, entry]) => ({ name, type: isFile(entry) ? 'file' : 'dir' })),
    child(name) {
      const entry = entries.get(name);
      if (Array.isArray(entry)) return gameList(library, entry, skip + name.length + 1);
      if (entry !== undefined) return nodeOf(library, library.games[entry]!);
      const games = [...entries.values()].flatMap((each) => (Array.isArray(each) ? [] : library.games[each]!));
      if (library.system?.beside?.includes(name.toLowerCase())) return firmwareFor(library, games, name);
      return companion(games, name) ?? (skip === 0 ? rememberedDisk(library, name) : undefined);
    },
  };
}

function nodeOf(library: Library, game: Game): Node {
  const { name, folder, packed } = game;
  const whole = wholeFolderOf(game);
  return whole
    ? realFolder(whole, library)
    : { type: 'file', folder, name: packed?.zip ?? name, member: packed?.member, game };
}

/** The file that the core would find beside these games, if they were picked where they really lie. */
function firmwareFor({ root, system }: Library, games: Game[], name: string): Node | undefined {
  // A core that also looks in the folder above asks here for the discs in the folders below. Only a disc may answer.
  const asks = (game: Game): boolean => looksBesideItself(game) && (!system?.inParent || isDisc(game.name));
  for (const folder of new Set(games.filter(asks).map((game) => game.folder))) {
    const found = besideFile(root, system, folder, name);
    if (found) return { type: 'file', ...found };
  }
  return undefined;
}

/** A core opens its last disk image by the old path, though the image may since have left the favourites or the recents. */
function rememberedDisk(library: Library, name: string): Node | undefined {
  if (!library.system?.disks?.includes(extensionOf(name))) return undefined;
  const game = library.games[library.shownAt.indexOf(name)];
  return game && nodeOf(library, game);
}

/** What a core opens beside a game, and which is not listed: its tracks, `Game.sbi`, `Game-1.pcm`, `cd_bios.rom`. */
function companion(games: Game[], name: string): Node | undefined {
  const wanted = foldName(name);
  const hasTrack = (game: Game): boolean => tracksOf(game).some((track) => foldName(track).split('/')[0] === wanted);
  const mayNeed = (game: Game): boolean =>
    !game.packed &&
    !wholeFolderOf(game) &&
    (isFirmware(name) || (name.startsWith(stemOf(game.name)) && extname(wanted) !== extname(foldName(game.name))));
  for (const test of [hasTrack, mayNeed]) {
    for (const folder of new Set(games.filter(test).map((game) => game.folder))) {
      const found = realFolder(folder).child(name);
      if (found && (test === hasTrack || found.type === 'file')) return found;
    }
  }
  return undefined;
}

/** Sheets often spell a track in another letter case, which works on a MiSTer's card and so must work here. */
function realFolder(folder: GameFolder, library?: Library): DirNode {
  const { files } = folder.names;
  return {
    type: 'dir',
    list: () => [
      ...[...folder.folders.keys()].map((name): ListedName => ({ name: folderName(name), type: 'dir' })),
      ...files.map((name): ListedName => ({ name, type: 'file' })),
    ],
    child(asked) {
      const wanted = foldName(asked);
      const exactly = (name: string): boolean => name === asked;
      const inAnyCase = (name: string): boolean => foldName(name) === wanted;
      for (const fits of [exactly, inAnyCase]) {
        const name = files.find(fits);
        if (name !== undefined) return { type: 'file', folder, name };
        const inner = [...folder.folders].find(([each]) => fits(each) || fits(folderName(each)));
        if (inner) return realFolder(inner[1], library);
      }
      // The folder above is no longer the real one, so its BIOS is offered here.
      const above = library && files.some(isDisc) && besideFile(library.root, library.system, folder, asked);
      return above ? { type: 'file', ...above } : undefined;
    },
  };
}
