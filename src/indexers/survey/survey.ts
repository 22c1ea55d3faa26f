// What `init` finds on a machine. It looks in the usual places only, and reads names but none of the user's files.
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { extensionOf } from '../../base/entry-path.ts';
import type { Paths } from '../../base/paths.ts';
import { USUAL_CATALOG_NAMES } from '../../formats/catcli/file-names.ts';
import { isCartridge, systemsInFolder } from '../../formats/facets/dat-systems.ts';
import { lolcateFolder } from '../../formats/lolcate/spec.ts';
import { isListFile } from '../../formats/playlists/formats.ts';
import { readUserDirs } from '../../formats/user-dirs.ts';
import { builtInExtensions } from '../../search/file-types.ts';
import { distinctPlaces, glanceAt, holdsAny } from './glance.ts';
import { type RemovableDisk, removableDisks } from './removable-disks.ts';

export interface Survey {
  /** These three are there only if they hold files of their sort. */
  music?: string;
  pictures?: string;
  videos?: string;
  lists: ListFolder[];
  disks: RemovableDisk[];
  /** Each holds the games of one system. */
  games: string[];
  olderTools: OlderData[];
}

export interface ListFolder {
  /** What to call the folder's view. */
  name: string;
  path: string;
  /** The folder that the lists' relative paths count from, if it is not their own. */
  base?: string;
}

/** Something that `alcove import TOOL PATH` takes. */
export interface OlderData {
  tool: string;
  path: string;
}

/** Below the home folder or a disk: what people choose, and then what RetroPie, EmuDeck and RetroDECK do. */
const GAME_PLACES = [
  ...['roms', 'Roms', 'ROMs', 'ROMS', 'games', 'Games', 'Games/roms'],
  ...['RetroPie/roms', 'Emulation/roms', 'retrodeck/roms'],
];
/** These are games only in a folder that is named after a system. `md` is the Mega Drive's, but also Markdown's. */
const SHARED_EXTENSIONS = ['zip', '7z', 'chd', 'cue', 'iso', 'pbp', 'bin', 'md'];

/** `onStep` is called after each folder, so that a slow disk can be told from one that hangs. */
export function surveyMachine(paths: Paths, onStep: () => void): Survey {
  const userDirs = userDirsOf(paths);
  const mediaFolder = (key: string, usualName: string, type: string): string | undefined => {
    const folder = userDirs.has(key) ? userDirs.get(key) : join(paths.home, usualName);
    return folder && holdsAny(folder, builtInExtensions(type), onStep) ? folder : undefined;
  };
  const music = mediaFolder('MUSIC', 'Music', 'audio');
  const disks = removableDisks(paths.home);
  return {
    music,
    pictures: mediaFolder('PICTURES', 'Pictures', 'img'),
    videos: mediaFolder('VIDEOS', 'Videos', 'video'),
    lists: listFolders(paths, music),
    disks,
    games: gameFolders([paths.home, ...disks.map(({ path }) => path)], onStep),
    olderTools: olderData(paths, music),
  };
}

function userDirsOf({ configHome, home }: Paths): Map<string, string | null> {
  try {
    return readUserDirs(fs.readFileSync(join(configHome, 'user-dirs.dirs')), home);
  } catch {
    return new Map();
  }
}

function listFolders({ home, configHome, dataHome }: Paths, music: string | undefined): ListFolder[] {
  const inMusic = music ? [music, join(music, 'Playlists'), join(music, 'playlists')] : [];
  const ofMpd = [join(configHome, 'mpd'), join(dataHome, 'mpd'), join(home, '.mpd')];
  // A cue sheet describes an album, and is nobody's playlist.
  const isPlaylist = (name: string): boolean => isListFile(name) && extensionOf(name) !== 'cue';
  const withLists = (name: string, folders: string[], base?: string): ListFolder[] =>
    distinctPlaces(folders)
      .filter((path) => glanceAt(path).files.some(isPlaylist))
      .map((path) => ({ name, path, base }));
  const mpdFolders = ofMpd.map((folder) => join(folder, 'playlists'));
  return [
    ...withLists('playlists', [...inMusic, join(home, 'Playlists')]),
    ...withLists('mpd', mpdFolders, music),
    ...withLists('retroarch', [join(configHome, 'retroarch', 'playlists')]),
  ];
}

function gameFolders(tops: string[], onStep: () => void): string[] {
  const places = distinctPlaces(tops.flatMap((top) => GAME_PLACES.map((place) => join(top, place))));
  const folders = places.flatMap((place) => glanceAt(place).folders.map((name) => join(place, name)));
  return distinctPlaces(folders).filter((folder) => {
    onStep();
    return holdsGames(folder);
  });
}

function holdsGames(folder: string): boolean {
  // Front ends leave a note in each of their empty folders.
  const files = glanceAt(folder).files.filter((name) => !/^readme\b/i.test(name));
  const isShared = (name: string): boolean => SHARED_EXTENSIONS.includes(extensionOf(name));
  const roms = files.filter((name) => isCartridge(name) && !isShared(name));
  if (systemsInFolder(basename(folder)).length > 0) return roms.length > 0 || files.some(isShared);
  return roms.length > 0 && roms.length * 2 >= files.length;
}

function olderData(paths: Paths, music: string | undefined): OlderData[] {
  const itunesFiles = ['Library.xml', 'iTunes/iTunes Library.xml', 'iTunes/iTunes Music Library.xml'];
  const places = {
    lolcate: [lolcateFolder(paths)],
    catcli: USUAL_CATALOG_NAMES.map((name) => join(paths.home, name)),
    peek: [`${paths.misterRoot}/media/fat/peek/data`],
    itunes: itunesFiles.map((name) => join(music ?? join(paths.home, 'Music'), name)),
  };
  return Object.entries(places).flatMap(([tool, each]) => distinctPlaces(each).map((path) => ({ tool, path })));
}
