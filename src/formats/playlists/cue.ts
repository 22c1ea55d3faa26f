import { AlcoveError } from '../../base/error.ts';
import { cueFileIn } from '../cue-sheet.ts';
import { ANY_ENDING, entryOf, linesOf, type ListEntry } from './entry.ts';

/** A rip is often compressed after its sheet was written, and the sheet still says `.wav`. */
const COMPRESSED_ENDINGS = ['.flac', '.ape', '.wv', '.tta', '.m4a', '.mp3', '.ogg'];

const COMMAND = /^\s*(REM|FILE|TITLE|PERFORMER|CATALOG|CDTEXTFILE|SONGWRITER|TRACK)\s/i;

/** A sheet has a line such as `TRACK 01 AUDIO`, or at least starts with a command and names a file in quotes. */
export function isCueSheet(start: string): boolean {
  if (/^[ \t]*TRACK[ \t]+\d+[ \t]+(AUDIO|MODE\d|CD[GI])(\/\w+)?[ \t]*$/im.test(start)) return true;
  return COMMAND.test(start) && /^[ \t]*(FILE|TITLE|PERFORMER)[ \t]+"/im.test(start);
}

/** The files of a sheet, each once. The tracks inside a file are not cut apart. */
export function readCue(text: string, file: string): ListEntry[] {
  const names = new Set<string>();
  let number = 0;
  for (const line of linesOf(text, ANY_ENDING, file)) {
    number++;
    if (!/^\s*FILE\s/i.test(line)) continue;
    // The type after the name may be missing, the name empty, and quotes may stand inside it.
    const name = /^\s*FILE\s+"(.*)"/is.exec(line)?.[1] ?? cueFileIn(line) ?? line.trim().slice('FILE'.length).trim();
    if (name.startsWith('"') && !name.includes('"', 1)) {
      throw new AlcoveError('bad-input', "the file's name has no closing quote", { position: { file, line: number } });
    }
    names.add(name);
  }
  if (names.size === 0) throw new AlcoveError('bad-input', 'this CUE sheet has no FILE line', { position: { file } });
  return Array.from(names, (name) => {
    // Players look beside the sheet for a file that is not where the sheet says.
    const beside = name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
    return entryOf([name, beside, ...compressedNames(name), ...compressedNames(beside)]);
  });
}

function compressedNames(name: string): string[] {
  return /\.wav$/i.test(name) ? COMPRESSED_ENDINGS.map((ending) => name.slice(0, -'.wav'.length) + ending) : [];
}
