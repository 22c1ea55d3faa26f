import { AlcoveError } from '../../base/error.ts';
import { formatCount } from '../../base/quantities.ts';

export const MAX_LINES = 1_000_000;

/** One track of a list, as it is written there. `spellingsOf` turns the text into paths. */
export interface ListEntry {
  text: string;
  /** Other addresses of the same track. */
  alternatives?: string[];
  /** A comment, unless a file has exactly this name: `#1 Hit.mp3` in an M3U. */
  doubtful?: true;
  /** The list does not say where the track is. `text` is its title, if it has one. */
  unlocated?: true;
}

/** A track with any number of addresses. */
export function entryOf(addresses: string[], title = ''): ListEntry {
  const [text, ...alternatives] = new Set(addresses.filter((address) => address.trim() !== ''));
  if (text === undefined) return { text: title.trim(), unlocated: true };
  return alternatives.length > 0 ? { text, alternatives } : { text };
}

export function tooLong(file: string, what: string): AlcoveError {
  return new AlcoveError('limit', `the list has more than ${formatCount(MAX_LINES)} ${what}`, {
    position: { file },
    remedy: 'Split it into several lists.',
  });
}

/** The lines of a text. They are counted first, so that a list past the limit is refused before any work is done. */
export function* linesOf(text: string, ending: RegExp, file: string): Generator<string> {
  const next = new RegExp(ending, 'g');
  for (let count = 1; next.test(text); count++) {
    if (count >= MAX_LINES && next.lastIndex < text.length) throw tooLong(file, 'lines');
  }
  for (let start = 0; start < text.length;) {
    const end = next.exec(text);
    yield text.slice(start, end?.index);
    start = end ? next.lastIndex : text.length;
  }
}

/** LF, CRLF, or the bare CR that iTunes writes. */
export const ANY_ENDING = /\r\n?|\n/;
