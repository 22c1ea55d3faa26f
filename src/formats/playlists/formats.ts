import { extname } from 'node:path';
import { AlcoveError } from '../../base/error.ts';
import { readAsx } from './asx.ts';
import { isCueSheet, readCue } from './cue.ts';
import type { ListEntry } from './entry.ts';
import { type ForeignFormat, foreignFormatOf, ITUNES } from './foreign.ts';
import { isJsonLpl, isSixLineLpl, readJsonLpl, readSixLineLpl } from './lpl.ts';
import { readM3u, refuseHls } from './m3u.ts';
import { rootElementOf } from './markup.ts';
import { readPlain } from './plain.ts';
import { readPls } from './pls.ts';
import { readWpl } from './wpl.ts';
import { readXspf } from './xspf.ts';

/** How much of a text is looked at to tell its format. */
export const START_LENGTH = 8192;

export type FormatName = 'M3U' | 'plain' | 'PLS' | 'CUE' | 'XSPF' | 'WPL' | 'ASX' | 'LPL' | 'six-line LPL';

export interface ListFormat {
  title: FormatName;
  /** In lower case. */
  endings: string[];
  /** Whether a text is in this format. `start` has no white space before it, and `ending` is in lower case. */
  recognises(start: string, ending: string): boolean;
  /** Bytes that are not UTF-8 reach it as they are, since they may be a name on this disk. */
  read(text: string, file: string): Iterable<ListEntry> | Promise<Iterable<ListEntry>>;
}

/** The refusal of a text that earlier releases took for a path a line, so that a manifest in use may name it. */
export class ForeignTextError extends AlcoveError {}

const hasRoot = (name: string) => (start: string) =>
  rootElementOf(start) === name || new RegExp(`^<${name}[\\s>]`, 'i').test(start);

export const M3U: ListFormat = {
  title: 'M3U',
  endings: ['.m3u', '.m3u8'],
  recognises: (start) => /^#EXT(M3U|INF:|ENC:)/i.test(start),
  read: readM3u,
};
export const PLAIN: ListFormat = { title: 'plain', endings: ['.playlist'], recognises: () => false, read: readPlain };
const XSPF: ListFormat = { title: 'XSPF', endings: ['.xspf'], recognises: hasRoot('playlist'), read: readXspf };
const PLS: ListFormat = {
  title: 'PLS',
  endings: ['.pls'],
  recognises: (start) => /^\[playlist\][ \t]*([\r\n]|$)/i.test(start),
  read: readPls,
};

const LIST_FORMATS: ListFormat[] = [
  XSPF,
  M3U,
  PLS,
  PLAIN,
  { title: 'WPL', endings: ['.wpl', '.zpl', '.smil'], recognises: hasRoot('smil'), read: readWpl },
  { title: 'ASX', endings: ['.asx', '.wax', '.wvx'], recognises: hasRoot('asx'), read: readAsx },
  { title: 'LPL', endings: ['.lpl'], recognises: isJsonLpl, read: readJsonLpl },
  { title: 'six-line LPL', endings: ['.lpl'], recognises: isSixLineLpl, read: readSixLineLpl },
  { title: 'CUE', endings: ['.cue'], recognises: isCueSheet, read: readCue },
];

export function endingOf(file: string): string {
  // A kept copy, such as `party.m3u~`, is still an M3U.
  const ending = extname(`x${file.slice(file.lastIndexOf('/') + 1)}`).toLowerCase();
  return ending.startsWith('.m3u') ? '.m3u' : ending;
}

/** Whether a path has the ending of a list. */
export function isListFile(path: string): boolean {
  const ending = endingOf(path);
  return LIST_FORMATS.some(({ endings }) => endings.includes(ending));
}

/** The format that a text shows by how it starts, whether it can be read or not. */
export function recognise(text: string, file: string): ListFormat | ForeignFormat | undefined {
  const start = text.slice(0, START_LENGTH).trimStart();
  const ending = endingOf(file);
  return LIST_FORMATS.find((format) => format.recognises(start, ending)) ?? foreignFormatOf(start, ending);
}

/** A list's format, by its text, else by the file's ending. Other text is a path a line. What is no list is refused. */
export function listFormatOf(text: string, file: string): ListFormat {
  const recognised = recognise(text, file);
  if (recognised && 'name' in recognised) {
    const refusal = foreignRefusal(recognised, file);
    const isPlainText = recognised !== ITUNES && !text.includes('\0') && !/^\s*</.test(text);
    throw isPlainText ? new ForeignTextError(refusal.code, refusal.message, refusal) : refusal;
  }
  if (text.includes('\0')) {
    throw new AlcoveError('bad-input', 'this is no list: it holds zero bytes', {
      position: { file },
      remedy: 'A list is a text file, such as an M3U. Name single files under `files`.',
    });
  }
  // RealPlayer's lists are lines with comments, as an M3U is.
  const ending = endingOf(file).replace(/^\.ram$/, '.m3u');
  // Markup with no first element in sight goes to the XSPF reader, which says what is wrong with it.
  const isMarkup = /^\s*<(\?xml|\?[wz]pl|!doctype|!--)/i.test(text.slice(0, START_LENGTH));
  const byEnding = [XSPF, M3U, PLS].find(({ endings }) => endings.includes(ending));
  const format = recognised ?? (isMarkup ? XSPF : byEnding) ?? PLAIN;
  if (format === M3U) refuseHls(text, file);
  return format;
}

export function foreignRefusal({ name, remedy }: ForeignFormat, file: string): AlcoveError {
  return new AlcoveError('bad-input', `this is ${name}, which can't be read as a list of files`, {
    position: { file },
    remedy: `${remedy ?? 'Save the list as M3U8, PLS or XSPF.'} To show the file itself, name it under \`files\` (--set files=PATH).`,
  });
}
