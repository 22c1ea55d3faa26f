// Formats that are recognised only to be refused by name. Read as a path a line, they would give nonsense.
import { rootElementOf } from './markup.ts';

export interface ForeignFormat {
  /** Fits in "this is …". */
  name: string;
  remedy?: string;
  /** False for a general format such as JSON, which may as well be a file that the user wants shown. */
  isPlaylist: boolean;
}

export const ITUNES: ForeignFormat = {
  name: 'a table or a library as iTunes exports them',
  remedy:
    'In File > Library > Export Playlist, choose M3U8 as the format. `alcove import itunes` takes a whole Library.xml.',
  isPlaylist: true,
};

const playlist = (name: string): ForeignFormat => ({ name, isPlaylist: true });
const general = (name: string): ForeignFormat => ({ name, isPlaylist: false });

const JSON_FORMAT = general('JSON');

/** JSON or XML with one of these in it is some program's playlist. */
const MENTIONS_TRACKS = /\.(mp3|flac|m4a|ogg|opus|wav|wma|mp4|mkv|avi)["'<]|["<](tracks?|playlists?|artist)[">]/i;

const BY_ROOT_ELEMENT = new Map(
  Object.entries({
    plist: ITUNES,
    winampxml: playlist('a Winamp B4S playlist'),
    'rhythmdb-playlists': playlist("Rhythmbox's file of playlists"),
    rhythmdb: playlist("Rhythmbox's library"),
    dj_playlists: playlist('a rekordbox collection'),
    nml: playlist('a Traktor NML collection'),
    virtualfolder: playlist('a VirtualDJ list'),
    smartplaylist: playlist('a smart playlist of Kodi or MusicBee'),
    mpl: playlist('a JRiver MPL playlist'),
    launchbox: playlist('a LaunchBox list'),
    gamelist: playlist('an EmulationStation game list'),
    embed: playlist('a QuickTime link to a stream'),
    mpd: playlist('a DASH stream'),
    rss: general('an RSS feed'),
    feed: general('an Atom feed'),
    opml: general('an OPML outline'),
    html: general('a web page'),
  }),
);

const COLUMN = '"?(?:title|artist|album|(?:track|artist|album|file) ?(?:name|uri|title)(?:\\(s\\))?|path|location)"?';
/** A first line that has a known column title, and does not end as a file's name does. */
const TABLE_HEADER = new RegExp(
  String.raw`^(?:sep=.\s+)?(?=[^\r\n]*[,;\t])(?![^\r\n]*\.\w{2,4}[ \t"]*(?:[\r\n]|$))(?:[^\r\n/]*[,;\t])?${COLUMN}[,;\t\r\n]`,
  'i',
);

const BY_START: [RegExp, ForeignFormat][] = [
  // iTunes' text exports start with some thirty column titles in the user's language.
  [/^([^\t\r\n/\\]+\t){15}/, ITUNES],
  [
    /^#-----SUMMARY-----#|^#(Name|Cursor|Summary):.*[\r\n]+#(Name|Cursor|Summary|Flags|Group|Track):/,
    playlist('an AIMP playlist'),
  ],
  [/^PLP PLAYLIST\s/, playlist('a Sansa PLP playlist')],
  [/^RTSPtext\s/, playlist('a QuickTime link to a stream')],
  [/^DAUMPLAYLIST\s/, playlist('a PotPlayer playlist')],
  [/^MPCPLAYLIST\s/, playlist('a Media Player Classic playlist')],
  [/^title=.*[\r\n]+uri=/, playlist('an Audacious playlist')],
  [/^\[Reference\]\s+Ref1=/i, playlist('a Windows Media reference to a stream')],
  [/^ffconcat version|^(#.*[\r\n]+)*file '.*'[ \t]*([\r\n]|$)/, playlist("a list for FFmpeg's concat")],
  [/^\{\s*"playlist"\s*:\s*\{/, playlist('a JSPF playlist')],
  [/^\{\s*"playlists"\s*:\s*\[/, playlist('an export of playlists in JSON')],
  [TABLE_HEADER, playlist('a table of tracks (CSV)')],
  [/^\d+\s*[\r\n]\s*1\s+\d+\s+[04]\s+\d{4}\s/, general('a GDI sheet')],
  [/^([\da-f]{32}|[\da-f]{40}|[\da-f]{64}) [ *]\S/i, general('a file of checksums')],
  [/^\{\s*("[^"\r\n]*"\s*:|\}\s*$)|^\[\s*(\{\s*"|\[\s*"|"[^"\r\n]*"\s*[,\]]|\]\s*$)/, JSON_FORMAT],
  [/^\{\\rtf/, general('an RTF document')],
  [/^%PDF-/, general('a PDF document')],
  [/^PK\x03\x04/, general('a zip archive or an office document')],
  [/^SQLite format 3\0/, general('an SQLite database')],
  [/^bplist0/, general('a binary property list')],
];

/** Formats that have no text to know them by. */
const BY_ENDING = new Map(
  Object.entries({
    '.fpl': playlist('a foobar2000 playlist'),
    '.mbp': playlist('a MusicBee playlist'),
    '.itl': ITUNES,
    '.musicdb': ITUNES,
    '.crate': playlist('a Serato crate'),
    '.pla': playlist("a portable player's PLA playlist"),
    '.dbpl': playlist('a DeaDBeeF playlist'),
  }),
);

/** `start` is the beginning of the text, without white space before it. `ending` is in lower case. */
export function foreignFormatOf(start: string, ending: string): ForeignFormat | undefined {
  const root = rootElementOf(start);
  if (root === 'item' && start.includes('<PlaylistItems')) return playlist('a Jellyfin or Emby playlist');
  if (root === 'package' && /<TRACKLIST/i.test(start)) return playlist('a RealPlayer RMP package');
  const format = root === undefined ? formatOfOtherText(start, ending) : formatOfMarkup(root);
  if (format === JSON_FORMAT && ending === '.nsp') return playlist('a smart playlist of Navidrome');
  const mayHoldTracks = format === JSON_FORMAT || (root !== undefined && root !== 'html');
  return format && mayHoldTracks && MENTIONS_TRACKS.test(start) ? { ...format, isPlaylist: true } : format;
}

function formatOfMarkup(root: string): ForeignFormat {
  return BY_ROOT_ELEMENT.get(root) ?? general(`XML that starts with <${root.slice(0, 40)}>`);
}

function formatOfOtherText(start: string, ending: string): ForeignFormat | undefined {
  // A Rust package is a `.crate` too, and is compressed.
  const isBinary = start.includes('\0') && !start.startsWith('\x1f');
  return (isBinary ? BY_ENDING.get(ending) : undefined) ?? BY_START.find(([signature]) => signature.test(start))?.[1];
}
