import { extname } from 'node:path';
import { toBytes } from '../../base/bytes.ts';
import { normalName } from '../../formats/playlists/spellings.ts';

const NAME_MAX = 255;
const LONGEST_ENDING = 16;

/** `['Intro', '.flac']`. */
export function splitEnding(name: string): [stem: string, ending: string] {
  const ending = extname(name);
  return ending.length > LONGEST_ENDING || ending.includes(' ')
    ? [name, '']
    : [name.slice(0, name.length - ending.length), ending];
}

/**
 * Adds a mark to a name, as in `Intro (Album).flac`, and shortens it to the longest name allowed.
 * Without a mark it only shortens. With `whole`, no part of the name counts as an extension.
 * `spare` is a number of bytes to leave free, for what the caller adds.
 */
export function markedName(name: string, mark?: string, { brackets = '()', whole = false, spare = 0 } = {}): string {
  if (mark === undefined && name.length * 3 <= NAME_MAX - spare) return name;
  const [stem, ending] = whole ? [name, ''] : splitEnding(name);
  const tail = mark === undefined ? ending : ` ${brackets[0]}${cut(mark, 100)}${brackets[1]}${ending}`;
  return cut(stem, NAME_MAX - spare - toBytes(tail).length) + tail;
}

function cut(text: string, bytes: number): string {
  if (text.length * 3 <= bytes) return text;
  let kept = '';
  let used = 0;
  for (const character of text) {
    used += character < '\x80' ? 1 : toBytes(character).length;
    if (used > bytes) break;
    kept += character;
  }
  return kept;
}

/** A name that FAT, exFAT, NTFS and Samba all accept as it is. */
export function portableName(name: string): string {
  const valid = normalName(name)
    .replace(/: /g, ' - ')
    .replaceAll('"', "'")
    .replace(/[\x00-\x1f\x7f*:<>?\\|]/g, '_')
    .replace(/^ +|(?<![. ])[. ]+$/g, '');
  // Windows reserves these names for devices.
  return valid.replace(/^(con|prn|aux|nul|com\d|lpt\d)(?= *(\.|$))/i, '$1_') || '_';
}

/** Hands out names that are free in one folder. */
export class NameGiver {
  readonly #isTaken: (name: string) => boolean;
  /** The last number given for each name, so that a thousand `cover.jpg`s do not each count from 2. */
  readonly #numbers = new Map<string, number>();
  readonly #style: { whole: boolean };

  /** With `whole`, the names are those of folders, which have no extension. */
  constructor(isTaken: (name: string) => boolean, { whole = false } = {}) {
    this.#isTaken = isTaken;
    this.#style = { whole };
  }

  /** `name` with the first of `marks` that makes it free, else with a number. */
  apart(name: string, marks: string[]): string {
    for (const mark of marks) {
      const marked = markedName(name, mark, this.#style);
      if (mark !== '' && !this.#isTaken(marked)) return marked;
    }
    for (let number = (this.#numbers.get(name) ?? 1) + 1; ; number++) {
      const numbered = markedName(name, String(number), this.#style);
      if (this.#isTaken(numbered)) continue;
      this.#numbers.set(name, number);
      return numbered;
    }
  }
}

/** What tells a file from its namesakes: `Album`, then `Artist - Album`. */
export function marksFrom(folder: string): string[] {
  const parts = folder.split('/').filter(Boolean);
  return parts.length > 1 ? [parts.at(-1)!, parts.slice(-2).join(' - ')] : parts;
}

/** A track's number, perhaps after its disc's, and what parts it from the title: `01 `, `1-01 - `, `01.`, `(01) `. */
const LEADING_NUMBER = /^[([]?(?:\d\d?[-.](?=\d\d))?(?:\d{1,3}|0\d{3,5})[)\]]?(?:\s*[-–._]\s+|\s+|[-._](?!\d))(?=\S)/;

/** A year stays, and so does a number that is the whole title. */
export function withoutLeadingNumber(name: string): string {
  const [stem, ending] = splitEnding(name);
  return stem.replace(LEADING_NUMBER, '') + ending;
}
