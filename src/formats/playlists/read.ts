import { fromBytes } from '../../base/bytes.ts';
import { decodeText, isWide, readingOf, type TextReading } from '../text.ts';
import type { ListEntry } from './entry.ts';
import { endingOf, listFormatOf, M3U, PLAIN } from './formats.ts';

export interface ParsedList {
  /** Bytes that are not UTF-8 are kept in them. `spellingsOf` later tries those both as they are and decoded. */
  entries: Iterable<ListEntry>;
  reading: TextReading;
  /** Whether an entry may hold bytes that are not UTF-8, as they are or as percent escapes. */
  mayHoldLegacyText: boolean;
  /** Whether a line that names a folder or another M3U stands for the tracks in it. */
  expands: boolean;
  /** The file is empty, though even a list of no tracks has some text in its format. */
  isOddlyEmpty: boolean;
}

/** A list in any format. `encoding` is the user's setting. */
export async function parseList(bytes: Buffer, file: string, encoding?: string): Promise<ParsedList> {
  // A film that was named by mistake should be refused before the detector reads all of it.
  const isBinary = bytes.subarray(0, 1 << 16).includes(0);
  const reading = readingOf(isBinary ? bytes.subarray(0, 1 << 16) : bytes, encoding);
  const text = isWide(reading.encoding) ? decodeText(bytes, reading) : fromBytes(bytes, reading.bom);
  const format = listFormatOf(text, file);
  const first = await format.read(text, file);
  // A reader of lines gives them lazily, to spare memory, so it starts again for each pass.
  const entries = Array.isArray(first)
    ? first
    : { [Symbol.iterator]: () => (format.read(text, file) as Iterable<ListEntry>)[Symbol.iterator]() };
  return {
    entries,
    reading,
    mayHoldLegacyText: !text.isWellFormed() || /%[89a-f][\da-f]/i.test(text),
    expands: format === M3U && !PLAIN.endings.includes(endingOf(file)),
    isOddlyEmpty: /\.(wpl|zpl|smil|asx|wax|wvx|cue)$/i.test(file) && text.trim() === '',
  };
}
