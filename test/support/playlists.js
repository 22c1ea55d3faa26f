import fs from 'node:fs';
import { toBytes } from '../../src/base/bytes.ts';
import { openPlaylistView } from '../../src/fs/views/playlist/view.ts';

/** Songs below `Music`, with names that trip up readers of lists. */
export const SONGS = [
  'Björk/Début/01 Human Behaviour.flac',
  'AC+DC/100% Live #1?.mp3',
  'Simon & Garfunkel/It’s <here> = €5.ogg',
  'Misc/a%20b, c; d.mp3',
  'Misc/#1 Hit.mp3',
];

const encoded = (path) => path.split('/').map(encodeURIComponent).join('/');
const windows = (song) => `D:\\Music\\${song.replaceAll('/', '\\')}`;
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const cp1252 = (text) => Buffer.from(text.replaceAll('’', '\x92').replaceAll('€', '\x80'), 'latin1');
const xml = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
const m3u = (paths, end = '\n') =>
  ['#EXTM3U', ...paths.flatMap((path) => ['#EXTINF:-1,Some, title', path]), ''].join(end);
const pls = (paths) =>
  `[playlist]\r\nNumberOfEntries=1\r\n${paths
    .map((path, at) => `File${at + 1}=${path}\r\nTitle${at + 1}=x\r\n`)
    .reverse()
    .join('')}Version=2\r\n`;
const xspf = (
  paths,
) => `<?xml version="1.0"?>\n<playlist version="1" xmlns="http://xspf.org/ns/0/"><location>own.xspf</location><trackList>
${paths.map((path) => `<track><title>x</title><location>\n  ${xml(path)}\n</location></track>`).join('\n')}</trackList></playlist>\n`;

/** SONGS as a list in each form, by file name. `music` is their folder; the lists go beside it. Windows has it as `D:\Music`. */
export function listsOf(music) {
  const absolute = SONGS.map((song) => `${music}/${song}`);
  const relative = SONGS.map((song) => `Music/${song}`);
  const lists = {
    'plain.playlist': absolute.join('\n'),
    'notepad.playlist': `\ufeff${relative.join('\r\n')}\r\n\r\n`,
    'utf16.playlist': utf16(`${relative.join('\r\n')}\r\n`),
    'cr.playlist': relative.join('\r'),
    'clean.m3u': m3u(absolute),
    'bare.M3U': `# my list\n\n${relative.join('\n')}`,
    'bom.m3u8': `\ufeff${m3u(relative, '\r\n')}`,
    'itunes.m3u': m3u(absolute, '\r'),
    'nfd.m3u8': m3u(absolute).normalize('NFD'),
    'case.m3u8': m3u(relative.map((path) => path.toUpperCase())),
    'utf16le.m3u': utf16(m3u(SONGS.map(windows), '\r\n')),
    'utf16be.m3u': utf16(m3u(absolute)).swap16(),
    'utf16-no-bom.m3u': utf16(m3u(absolute)).subarray(2),
    'winamp.m3u': cp1252(m3u(SONGS.map(windows), '\r\n')),
    'lower-drive.m3u': m3u(SONGS.map((song) => windows(song).toLowerCase())),
    'backslashes.m3u': m3u(relative.map((path) => `.\\${path.replaceAll('/', '\\')}`)),
    'quoted.m3u': m3u(SONGS.map((song) => ` "${windows(song)}" `)),
    'vlc.m3u8': m3u(relative.map(encoded)),
    'urls.m3u': m3u(absolute.map((path) => `file://${encoded(path)}`)),
    'raw-urls.m3u': m3u(absolute.map((path) => `file://localhost${path}`)),
    'short-urls.m3u': m3u(absolute.map((path) => `FILE:${encoded(path)}`)),
    'clean.pls': pls(absolute),
    'winamp.pls': cp1252(pls(SONGS.map(windows)).replaceAll('File', 'file')),
    'clean.xspf': xspf(absolute.map((path) => `file://${encoded(path)}`)),
    'windows.xspf': utf16(xspf(SONGS.map((song) => `file:///D:/Music/${encoded(song)}`))),
    'relative.xspf': xspf(relative.map(encoded)),
    'really-xspf.m3u': xspf(relative),
    'really-m3u.playlist': m3u(relative),
  };
  return Object.fromEntries(
    Object.entries(lists).map(([name, list]) => [name, typeof list === 'string' ? toBytes(list) : list]),
  );
}

const { properties } = JSON.parse(fs.readFileSync(new URL('../../schema/Playlist.json', import.meta.url), 'utf8'));
const defaultsOf = (fields) => Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, field.default]));

/** What a view is given, for a mount point `mnt` that nothing is mounted on. */
export function viewContext(box, more) {
  const mountPath = box.mkdir('mnt');
  return { paths: box.paths, mountPath, covered: mountPath, readOnly: false, allowOther: false, log() {}, ...more };
}

/** A playlist's view, with no mount. Paths in `lists` and `files` start at the sandbox. */
export function playlistView(box, { lists = [], files = [], query, ...spec }, context) {
  const paths = { lists: lists.map((path) => box.path(path)), files: files.map((path) => box.path(path)) };
  query &&= { ...defaultsOf(properties.query.properties), ...query };
  return openPlaylistView({ ...defaultsOf(properties), ...spec, ...paths, query }, viewContext(box, context));
}

/** All that a view shows below a folder: a file's contents, or `-> target`, by path. */
export async function shownBy(view, folder = '') {
  const shown = {};
  for (const { name, type } of await view.list(folder)) {
    const path = folder ? `${folder}/${name}` : name;
    if (type === 'dir') Object.assign(shown, await shownBy(view, path));
    else if (type === 'link') shown[path] = `-> ${await view.readlink(path)}`;
    else {
      const { fd } = await view.open(path, fs.constants.O_RDONLY);
      shown[path] = fs.readFileSync(fd, 'utf8');
      fs.closeSync(fd);
    }
  }
  return shown;
}
