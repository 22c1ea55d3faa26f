// The playlists in the XML that iTunes and Apple's Music export, of a whole library or of one playlist.
import { AlcoveError } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { openTextFile } from '../text-file.ts';
import { type PlistDict, type PlistValue, readPlist } from './plist.ts';

export interface ItunesTrack {
  /** A URL. A track that is only in the cloud has none. */
  location?: string;
  /** `Artist - Name`. */
  title: string;
  /** -1 if unknown, as in an M3U. */
  seconds: number;
}

export interface ItunesPlaylist {
  name: string;
  /** The folders of playlists that it is in, the outermost first. */
  folders: string[];
  /** It has rules. The export holds the tracks that they gave at the time. */
  isSmart: boolean;
  tracks: ItunesTrack[];
}

export interface ItunesLibrary {
  /** The URL of the folder in which iTunes keeps its files. */
  musicFolder?: string;
  playlists: ItunesPlaylist[];
  /** The names of the lists that iTunes makes by itself, such as Music and Podcasts. */
  builtIn: string[];
}

/** Libraries from before `Distinguished Kind` mark their own lists only with one of these. */
const BUILT_IN_MARKS = ['Master', 'Music', 'Movies', 'TV Shows', 'Podcasts', 'Audiobooks', 'Party Shuffle', 'iTunesU'];
const NO_TRACK: ItunesTrack = { title: 'a track that is not in the library', seconds: -1 };

export function readItunesLibrary(file: string, onProgress?: OnProgress): ItunesLibrary {
  const tracks = new Map<string, ItunesTrack>();
  const top = readPlist(openTextFile(file, undefined, onProgress).chunks(), file, (dict, [section, key]) => {
    if (section === 'Playlists' && key === 'Playlist Items') return textAt(dict, 'Track ID')?.trim();
    if (section === 'Playlists' && key === undefined) return withOwnText(dict);
    if (section !== 'Tracks' || key === undefined) return dict;
    tracks.set(textAt(dict, 'Track ID')?.trim() ?? key, trackOf(dict));
    return undefined;
  });
  if (!(top instanceof Map) || !(top.has('Tracks') || top.has('Playlists'))) {
    throw new AlcoveError('bad-input', 'this property list is no iTunes library: it has no Tracks and no Playlists', {
      position: { file },
    });
  }
  const all = arrayAt(top, 'Playlists').filter((each) => each instanceof Map);
  const byId = new Map(all.map((each) => [textAt(each, 'Playlist Persistent ID'), each]));
  const playlists = all
    .filter((each) => !isBuiltIn(each) && each.get('Folder') !== true)
    .map((each) => ({
      name: nameOf(each),
      folders: foldersOf(each, byId),
      isSmart: each.has('Smart Info') || each.has('Smart Criteria'),
      tracks: arrayAt(each, 'Playlist Items').map((id) => (typeof id === 'string' && tracks.get(id)) || NO_TRACK),
    }));
  return { musicFolder: textAt(top, 'Music Folder')?.trim(), playlists, builtIn: all.filter(isBuiltIn).map(nameOf) };
}

function trackOf(dict: PlistDict): ItunesTrack {
  const milliseconds = Number(textAt(dict, 'Total Time'));
  return {
    location: textAt(dict, 'Location')?.trim(),
    title: copyOf([textAt(dict, 'Artist'), textAt(dict, 'Name')].filter(Boolean).join(' - ')),
    seconds: milliseconds >= 0 ? Math.round(milliseconds / 1000) : -1,
  };
}

function withOwnText(dict: PlistDict): PlistDict {
  for (const key of dict.keys()) dict.set(key, textAt(dict, key) ?? dict.get(key) ?? '');
  return dict;
}

/** A slice of the file's text would keep its whole chunk in memory. */
function copyOf(text: string): string {
  return Buffer.from(text).toString();
}

function textAt(dict: PlistDict, key: string): string | undefined {
  const value = dict.get(key);
  return typeof value === 'string' ? copyOf(value) : undefined;
}

function arrayAt(dict: PlistDict, key: string): PlistValue[] {
  const value = dict.get(key);
  return Array.isArray(value) ? value : [];
}

function nameOf(playlist: PlistDict): string {
  return (textAt(playlist, 'Name') ?? '').normalize('NFC');
}

/** Their names are in the user's language, so they are known by their marks. */
function isBuiltIn(playlist: PlistDict): boolean {
  const isMarked = BUILT_IN_MARKS.some((mark) => playlist.get(mark) === true);
  return isMarked || playlist.has('Distinguished Kind') || playlist.get('Visible') === false;
}

function foldersOf(playlist: PlistDict, byId: Map<string | undefined, PlistDict>): string[] {
  const parentOf = (child: PlistDict): PlistDict | undefined => {
    const id = textAt(child, 'Parent Persistent ID');
    return id === undefined ? undefined : byId.get(id);
  };
  // A set, so that folders which claim to be in each other come to an end.
  const folders = new Set<PlistDict>();
  for (let folder = parentOf(playlist); folder && !folders.has(folder); folder = parentOf(folder)) folders.add(folder);
  return [...folders].reverse().map(nameOf);
}
