// Tells a list from a track, for the arguments of `add` and `mount`.
import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { decodeText, isWide, sniffText, splitLines } from '../text.ts';
import { endingOf, foreignRefusal, isListFile, listFormatOf, recognise, START_LENGTH } from './formats.ts';
import { spellingsOf } from './spellings.ts';

/** Text files that are lists if their lines name files. */
const TEXT_ENDINGS = ['.txt', '.lst', '.list', ''];
const MAX_LINES_TRIED = 50;

/** A path with a folder and an ending. Such a line counts even if the file is on another machine or an absent disk. */
const LOOKS_LIKE_PATH =
  /^"?(([a-z]:|\\|file:|~|\.\.?)?[/\\]|[^\s:/\\][^:/\\]*[^\s:/\\][/\\]\S).*\.[a-z][a-z\d]{1,3}"?$/i;

/** Whether a path is meant as a list, or a folder of lists. A playlist in a format that can't be read is refused. `file` is absolute. */
export function isMeantAsList(file: string): boolean {
  const start = readStart(file);
  if (start === undefined) return isListFile(file) || holdsLists(file);
  if (isListFile(file)) {
    // This throws for a web page or an HLS stream with the ending of a list.
    listFormatOf(start, file);
    return true;
  }
  const format = recognise(start, file);
  if (format && !('name' in format)) return true;
  if (format?.isPlaylist) throw foreignRefusal(format, file);
  return !format && TEXT_ENDINGS.includes(endingOf(file)) && !start.includes('\0') && namesFiles(start, dirname(file));
}

function holdsLists(folder: string): boolean {
  try {
    return fs.readdirSync(fsPath(folder)).some(isListFile);
  } catch {
    return false;
  }
}

/** Undefined if it is no regular file, or can't be read. */
function readStart(file: string): string | undefined {
  let fd: number | undefined;
  try {
    if (!fs.statSync(fsPath(file)).isFile()) return undefined;
    fd = fs.openSync(fsPath(file), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    const buffer = Buffer.alloc(START_LENGTH);
    const bytes = buffer.subarray(0, fs.readSync(fd, buffer));
    const saved = sniffText(bytes);
    return isWide(saved.encoding) ? decodeText(bytes, saved) : fromBytes(bytes, saved.bom);
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

/** Whether at least half of the first lines name files. Notes that mention one file are no list. */
function namesFiles(start: string, folder: string): boolean {
  const lines = splitLines(start)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'))
    .slice(0, MAX_LINES_TRIED);
  const exists = (line: string): boolean => spellingsOf(line, []).some((path) => isFile(resolve(folder, path)));
  const found = lines.filter(exists);
  // Once one file is there, other names with its ending are missing tracks. They may be in another encoding, too.
  const endings = new Set([...found.map(endingOf), '.mp3', '.flac', '.m4a', '.ogg']);
  endings.delete('');
  const others = lines.filter((line) => !found.includes(line));
  const likely = others.filter((line) => LOOKS_LIKE_PATH.test(line) || endings.has(endingOf(line)));
  return lines.length > 0 && (found.length + likely.length) * 2 >= lines.length;
}

function isFile(path: string): boolean {
  try {
    return fs.statSync(fsPath(path)).isFile();
  } catch {
    return false;
  }
}
