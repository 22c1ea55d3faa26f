// RetroArch's playlists: JSON since version 1.7.6, and six lines for each game before that.
import { AlcoveError, causeOf } from '../../base/error.ts';
import { isRecord } from '../../base/is-record.ts';
import { formatSize } from '../../base/quantities.ts';
import { ANY_ENDING, entryOf, linesOf, type ListEntry, MAX_LINES, tooLong } from './entry.ts';

/** JSON is parsed whole, and takes several times its size in memory. */
const MAX_JSON_LENGTH = 64 * 1024 * 1024;
const LINES_PER_GAME = 6;
/** A game's lines are its path, label, core's path, core's name, checksum and database. */
const CORE_LINE = /^(DETECT|builtin|.*libretro.*\.\w+)\s*$/;
const CHECKSUM_LINE = /\|(crc|serial)\s*$/;

export function isJsonLpl(start: string, ending: string): boolean {
  if (!/^\{\s*"/.test(start)) return false;
  if (ending === '.lpl' || /"(default_)?core_path"\s*:/.test(start)) return true;
  return /^\{\s*"version"\s*:\s*"1\.\d"/.test(start) && /"items"\s*:\s*\[\s*\{\s*"path"/.test(start);
}

export function isSixLineLpl(start: string, ending: string): boolean {
  const [, , core = '', coreName = '', checksum = ''] = start.split(ANY_ENDING, LINES_PER_GAME);
  if (CHECKSUM_LINE.test(checksum) || (core === 'DETECT' && coreName === 'DETECT')) return true;
  return ending === '.lpl' && (CORE_LINE.test(core) || /^DETECT$|\|crc$/m.test(start));
}

export function readJsonLpl(text: string, file: string): ListEntry[] {
  const position = { file };
  if (text.length > MAX_JSON_LENGTH)
    throw new AlcoveError('limit', `this RetroArch list is larger than ${formatSize(MAX_JSON_LENGTH)}`, { position });
  let list: unknown;
  try {
    list = JSON.parse(text);
  } catch (error) {
    throw new AlcoveError('bad-input', `this RetroArch list is not valid JSON: ${causeOf(error)}`, { position });
  }
  const items: unknown = isRecord(list) ? list.items : undefined;
  if (!Array.isArray(items)) throw new AlcoveError('bad-input', 'this RetroArch list has no "items"', { position });
  if (items.length > MAX_LINES) throw tooLong(file, 'games');
  const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');
  return items.map((item) => (isRecord(item) ? gameEntry(textOf(item.path), textOf(item.label)) : entryOf([])));
}

export function readSixLineLpl(text: string, file: string): ListEntry[] {
  const lines = [...linesOf(text.trimEnd(), ANY_ENDING, file)];
  const entries: ListEntry[] = [];
  for (let first = 0; first < lines.length; first += LINES_PER_GAME) {
    const game = lines.slice(first, first + LINES_PER_GAME);
    const [path = '', label = ''] = game;
    // One line too few or too many would turn every later label or core into a path.
    const isShifted = game.some(
      (line, at) => (at === 4 ? false : CHECKSUM_LINE.test(line)) || (at < 2 && line === 'DETECT'),
    );
    if (isShifted) {
      throw new AlcoveError('bad-input', 'this RetroArch list does not have six lines for each game', {
        position: { file, line: first + 1 },
        remedy: 'Look for a missing or extra line just above or below.',
      });
    }
    entries.push(gameEntry(path, label));
  }
  return entries;
}

/** `Game.zip#Game.nes` is a file inside an archive, and the archive is what can be shown. */
function gameEntry(path: string, label: string): ListEntry {
  const member = /(?<=\.(?:zip|7z|apk))#/i.exec(path);
  return entryOf(member ? [path.slice(0, member.index), path] : [path], label);
}
