import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { sweepTemporaries, writeAtomic } from '../../../base/atomic-write.ts';
import { fsPath, toBytes } from '../../../base/bytes.ts';
import { AlcoveError, unlessMissing } from '../../../base/error.ts';
import { refuseToLockOut } from '../../../base/ownership.ts';
import { resolvePath, shortenPath } from '../../../base/paths.ts';
import { counted, formatCount } from '../../../base/quantities.ts';
import { type ItunesLibrary, type ItunesPlaylist, readItunesLibrary } from '../../../formats/itunes/library.ts';
import { isRemote } from '../../../formats/playlists/file-url.ts';
import { lineFor } from '../../../formats/playlists/m3u.ts';
import { foldedName } from '../../../formats/playlists/spellings.ts';
import { markedName, portableName } from '../../../fs/views/short-name.ts';
import type { OperationContext } from '../../operation.ts';
import { withProgress } from '../progress.ts';
import type { Destination } from './destination.ts';
import { freeName } from './free-name.ts';
import { alreadyImported, type ImportedItem, type ImportRequest } from './importer.ts';
import { fileLocations, guessMusicFolder, oldMusicFolder, TrackPlaces } from './itunes-places.ts';

const ENDING = '.m3u8';
const USUAL_FILES = ['Library.xml', 'iTunes Library.xml', 'iTunes Music Library.xml'];

/** Writes each playlist of an iTunes library as an M3U8, and declares one playlist that shows them all. */
export async function* importItunes(request: ImportRequest, context: OperationContext): AsyncGenerator<ImportedItem> {
  const { paths, cwd, signal, emit } = context;
  const file = libraryFile(request.path ?? cwd);
  const library = await withProgress('iTunes', context, (onProgress) =>
    Promise.resolve(readItunesLibrary(file, onProgress)),
  );
  const places = await placesFor(library, file, request, context);
  const folder = resolvePath(request.output ?? '~/Music/Playlists/iTunes', cwd, paths.home);
  const playlists = library.playlists.filter(({ tracks }) => tracks.some(({ location }) => location));

  const isTaken = new Set<string>();
  for (const playlist of playlists) {
    signal.throwIfAborted();
    const subject = freePath(playlist, isTaken);
    const { text, detail } = await listOf(playlist, places);
    const list = join(folder, subject);
    const present = unlessMissing(() => fs.readFileSync(fsPath(list)));
    if (present?.equals(toBytes(text))) {
      yield alreadyImported(subject);
    } else if (present && !request.force) {
      yield { isNew: false, subject, detail: 'differs from the export, and is kept; --force replaces it' };
    } else {
      if (!request.dryRun) save(list, text);
      yield { isNew: true, subject, detail };
    }
  }

  const leftOut = {
    'made by iTunes itself': library.builtIn,
    'with no file or stream': library.playlists.filter((each) => !playlists.includes(each)).map(({ name }) => name),
  };
  for (const [why, names] of Object.entries(leftOut)) {
    if (names.length > 0) emit({ type: 'note', text: `Left out, ${why}: ${names.join(', ')}` });
  }
  if (playlists.length === 0) emit({ type: 'warning', text: `${file} has no playlist to import` });
  else yield* declare(request.destination, folder, paths.home);
}

function libraryFile(path: string): string {
  const isFolder = fs.statSync(fsPath(path)).isDirectory();
  const file = isFolder
    ? USUAL_FILES.map((name) => join(path, name)).find((each) => fs.existsSync(fsPath(each)))
    : path;
  if (file !== undefined) return file;
  throw new AlcoveError('not-found', `there is no Library.xml in ${path}`, {
    remedy: 'In iTunes or Music, choose File > Library > Export Library, and name that file.',
  });
}

async function placesFor(
  library: ItunesLibrary,
  file: string,
  request: ImportRequest,
  { paths: { home }, cwd, emit }: OperationContext,
): Promise<TrackPlaces> {
  const rewrite = Object.fromEntries((request.rewrite ?? []).map((rule) => parseRule(rule, cwd, home)));
  const oldMusic = oldMusicFolder(library);
  const music =
    request.music === undefined ? await guessMusicFolder(library, file, home) : resolvePath(request.music, cwd, home);
  if (music !== undefined && oldMusic !== undefined) {
    emit({ type: 'note', text: `${oldMusic} is taken to be ${shortenPath(music, home)}` });
  }
  const places = new TrackPlaces(oldMusic, music, rewrite);
  const locations = fileLocations(library);
  const missing: string[] = [];
  for (const location of locations) {
    const { path, isFound } = await places.of(location);
    if (!isFound) missing.push(path);
  }
  if (missing.length === 0) return places;

  const remedy = `--music FOLDER says where ${oldMusic ?? 'the music'} is now, and --rewrite OLD=NEW does so for another folder.`;
  // Lists with the wrong paths would have to be replaced by force.
  const isUnmapped = music === undefined && Object.keys(rewrite).length === 0;
  if (missing.length === locations.length && isUnmapped && !request.force) {
    throw new AlcoveError('not-found', `none of the library's files is here, such as ${missing[0]}`, {
      remedy: `${remedy} --force imports the paths as they are.`,
    });
  }
  const count = `${formatCount(missing.length)} of ${counted(locations.length, 'file')}`;
  emit({ type: 'warning', text: `${count} not found, such as ${missing[0]}. ${remedy}` });
  return places;
}

function parseRule(rule: string, cwd: string, home: string): [old: string, here: string] {
  // The old folder may have a `=` in its name, so one before an absolute path is preferred.
  const [, old, here] = /^(.+?)=([/~].*)$/s.exec(rule) ?? /^(.+?)=(.+)$/s.exec(rule) ?? [];
  if (old !== undefined && here !== undefined) return [old, resolvePath(here, cwd, home)];
  throw new AlcoveError('usage', `--rewrite takes OLD=NEW, and "${rule}" is not that`, {
    remedy: "For example: --rewrite 'E:\\More music=/mnt/music'",
  });
}

/** A playlist's path below the folder of lists. iTunes allows any name, and one name twice. */
function freePath({ name, folders }: ItunesPlaylist, taken: Set<string>): string {
  const fileName = (text: string, mark?: string): string => {
    const visible = portableName(text.replaceAll('/', '-').trim().replace(/^\./, '_') || 'Untitled');
    return markedName(visible, mark, { whole: true, spare: ENDING.length });
  };
  for (let number = 1; ; number++) {
    const stem = fileName(name, number > 1 ? String(number) : undefined);
    const path = join(...folders.map((folder) => fileName(folder)), stem + ENDING);
    if (taken.has(foldedName(path))) continue;
    taken.add(foldedName(path));
    return path;
  }
}

async function listOf(playlist: ItunesPlaylist, places: TrackPlaces): Promise<{ text: string; detail: string }> {
  const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
  const lines = ['#EXTM3U', `#PLAYLIST:${oneLine(playlist.name)}`];
  const counts = { files: 0, found: 0, streams: 0, cloud: 0 };
  for (const { location, title, seconds } of playlist.tracks) {
    if (!location) {
      counts.cloud++;
      lines.push(`# No file: ${oneLine(title)}`);
      continue;
    }
    lines.push(`#EXTINF:${seconds},${oneLine(title)}`);
    if (isRemote(location)) {
      counts.streams++;
      lines.push(oneLine(location));
      continue;
    }
    const { path, isFound } = await places.of(location);
    counts.files++;
    if (isFound) counts.found++;
    lines.push(/^[a-z]:\//i.test(path) ? oneLine(path) : lineFor(path));
  }
  const remarks = [`${formatCount(counts.found)} of ${formatCount(counts.files)} found`];
  if (counts.streams > 0) remarks.push(counted(counts.streams, 'stream'));
  if (counts.cloud > 0) remarks.push(`${formatCount(counts.cloud)} without a file`);
  if (playlist.isSmart) remarks.push('a smart playlist, as it was when exported');
  return { text: `${lines.join('\n')}\n`, detail: remarks.join(', ') };
}

function save(list: string, text: string): void {
  refuseToLockOut(dirname(list));
  fs.mkdirSync(fsPath(dirname(list)), { recursive: true });
  sweepTemporaries(dirname(list));
  writeAtomic(list, text, 0o644);
}

function* declare(destination: Destination, folder: string, home: string): Generator<ImportedItem> {
  if (destination.resources.some((each) => each.kind === 'Playlist' && each.spec.lists.includes(folder))) return;
  const name = freeName('itunes', (each) => destination.declares({ kind: 'Playlist', name: each }));
  const spec = { lists: [shortenPath(folder, home)], layout: 'lists', numbered: true, renumber: true };
  const mount = `~/Alcove/${name}`;
  destination.declare({ kind: 'Playlist', name }, { ...spec, mount }, 'The playlists from iTunes');
  yield { isNew: true, subject: `Playlist/${name}`, detail: `the lists in ${shortenPath(folder, home)}, on ${mount}` };
}
