// Recognises files that are no table, gamelist or DAT. Split at their commas, many of them would pass for a table.
import { AlcoveError } from '../../base/error.ts';
import { splitLines } from '../text.ts';

/** Each format, by how its files start. */
const FORMATS: [name: string, start: RegExp][] = [
  ['a RetroArch playlist', /^\s*\{\s*"version"\s*:[^[]*"items"\s*:/],
  ['JSON Lines', /^\s*\{.*\}[ \t]*[\r\n]+\s*\{/],
  ['JSON', /^\s*(\{\s*["}]|\[\s*[{["\]])/],
  [
    "a program's source code",
    /^\s*(export default|return|module\.exports ?=|((export )?(const|let|var|local) )?[\w.$]+ ?=)\s*[[{]\s*[\r\n[{(]/,
  ],
  ['a list of objects, as in JavaScript or YAML', /^\s*(\[\s*|- )?\{\s*['"]?\w+['"]?\s*[:=]/],
  ['a PDF', /^%PDF-/],
  ['RTF', /^\{\\rtf/],
  ['an M3U playlist', /^\s*#EXTM3U/i],
  ['a RomCenter DAT', /^\s*\[(credits|dat)\][ \t]*[\r\n]/i],
  ['SQL', /^(\s*--.*[\r\n]){0,50}\s*(create table|insert into|drop table|begin transaction|pragma )/i],
  ['a script', /^#!\//],
  ["MAME's -listroms output", /^ROMs required for /],
];

/** What may stand before JSON or code: comments, and the record separator of a JSON text sequence. */
const PREAMBLE = /^(?:[\s\x1e]|\/\/[^\r\n]*|\/\*[^]*?\*\/)*/;

const SETTING = /^\s*(- )?[\w.'" -]{1,40}(:(\s|$)|\s*=)/;
const SECTION = /^\s*(\[[^\]]*\]+|---)\s*$/;
const COMMENT = /^\s*(#|;\s*\w|\/\/)/;
const CHECKSUM_LINE = /^[\da-f]{32,128} [ *]|^[^,;\t]+ [\da-f]{8}$/i;

/** The name of the format that a text starts like, if it is one that can't be imported. */
export function foreignFormatOf(start: string): string | undefined {
  const beginning = start.slice(0, 8192);
  const content = beginning.replace(PREAMBLE, '');
  const known = FORMATS.find(([, pattern]) => pattern.test(content));
  if (known) return known[0];
  const lines = splitLines(beginning).filter((line) => line.trim() && !COMMENT.test(line));
  if (lines.length > 0 && lines.every((line, at) => CHECKSUM_LINE.test(line) || (at > 0 && at === lines.length - 1))) {
    return 'a list of checksums';
  }
  // Titles such as "Zelda II: The Adventure" look like settings too, but then the header above them does not.
  const isSetting = (line: string): boolean => SETTING.test(line) || SECTION.test(line);
  const topLines = lines.filter((line, at) => at === 0 || !/^\s/.test(line));
  if (lines.length < 2 || !topLines.slice(0, 5).every(isSetting)) return undefined;
  if (topLines.filter(isSetting).length < topLines.length * 0.8) return undefined;
  if (lines.some((line) => /^(game|collection):/i.test(line))) return 'a Pegasus metadata file';
  return 'a list of settings, such as YAML, TOML or INI';
}

export function foreignFormatError(format: string, file: string): AlcoveError {
  return new AlcoveError('bad-input', `this is ${format}, and no table, gamelist or DAT`, {
    remedy: 'Convert it to CSV, with a header row, a column of file names and a column for each facet.',
    position: { file },
  });
}
