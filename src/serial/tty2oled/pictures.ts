// Finds a core's picture among tty2oled's, and turns it into the bytes that the display takes.
import fs from 'node:fs';
import { join } from 'node:path';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { fileChunks, textChunks, utf8Chunks } from '../../formats/text-file.ts';

/** 256 by 64 dots, of one bit or of four. The display tells the two apart by the count alone. */
const PICTURE_BYTES = [2048, 8192];
const MAX_FILE_BYTES = 1024 * 1024;
const HEADER_LINES = 3;

export interface PictureChoice {
  /** Has a folder for each set of pictures. */
  folder: string;
  /** The user's own pictures, which come before any set. */
  ownFolder: string;
  us: boolean;
  greyscale: boolean;
  text: boolean;
  /** Whether `NES_alt1.gsc` and the like may stand in for `NES.gsc`. */
  alternatives: boolean;
}

/** The files that may be shown for a core, of which any one will do. Empty if it has no picture. */
export function picturesOf(core: string, choice: PictureChoice): string[] {
  const name = core.toLowerCase();
  // In a set, `sf2` also serves `sf2ua` and every other name that starts so. The longest such name wins.
  const beginnings = Array.from(name, (_letter, cut) => name.slice(0, name.length - cut));
  const places = [
    { folder: choice.ownFolder, extension: '.gsc', names: [name] },
    { folder: choice.ownFolder, extension: '.xbm', names: [name] },
    ...setsOf(choice).map((set) => ({
      folder: join(choice.folder, set),
      extension: set.startsWith('GSC') ? '.gsc' : '.xbm',
      names: beginnings,
    })),
  ];
  for (const { folder, extension, names } of places) {
    const files = filesByName(folder, extension);
    const found = names.find((each) => files.has(each));
    if (found === undefined) continue;
    const fits = (each: string): boolean =>
      each === found || (choice.alternatives && each.replace(/_alt\d+$/, '') === found);
    return [...files].filter(([each]) => fits(each)).map(([, path]) => path);
  }
  return [];
}

/** The best first. */
function setsOf({ us, greyscale, text }: PictureChoice): string[] {
  const isWanted = { GSC_US: us && greyscale, XBM_US: us, GSC: greyscale, XBM: true, XBM_TEXT: text };
  return Object.entries(isWanted).flatMap(([set, wanted]) => (wanted ? [set] : []));
}

/** Paths by their name without the extension, in lower case, since the card ignores case. */
function filesByName(folder: string, extension: string): Map<string, string> {
  const files = new Map<string, string>();
  for (const file of unlessMissing(() => fs.readdirSync(folder)) ?? []) {
    const name = file.toLowerCase();
    if (name.endsWith(extension)) files.set(name.slice(0, -extension.length), `${folder}/${file}`);
  }
  return files;
}

/** Both formats are bytes in hexadecimal: an array in C, or bare digits after a header. */
export function readPicture(file: string): Buffer {
  const stats = fs.statSync(file);
  if (!stats.isFile() || stats.size > MAX_FILE_BYTES) {
    throw new AlcoveError('bad-input', `${file} is not a picture: it is not a file of at most 1 MiB`);
  }
  const text = [...textChunks(utf8Chunks(fileChunks(file)))].join('');
  const digits = bodyOf(text).match(/[\da-f]{2}/gi) ?? [];
  // The display would take bytes to spare for commands.
  if (!PICTURE_BYTES.includes(digits.length)) {
    const expected = PICTURE_BYTES.join(' or ');
    throw new AlcoveError('bad-input', `${file} is not a picture: it holds ${digits.length} bytes, not ${expected}`, {
      remedy: 'It must be 256 by 64 dots.',
    });
  }
  return Buffer.from(digits.join(''), 'hex');
}

function bodyOf(text: string): string {
  const array = /\{([^}]*)/.exec(text)?.[1];
  const body =
    array ??
    text
      .split(/\r\n?|\n/)
      .slice(HEADER_LINES)
      .join('\n');
  return body.replace(/\/\*[^]*?(\*\/|$)|\/\/.*/g, '');
}
