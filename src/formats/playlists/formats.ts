import { extname } from 'node:path';
import type { ListEntry } from './entry.ts';
import { readM3u } from './m3u.ts';
import { readPlain } from './plain.ts';
import { readPls } from './pls.ts';
import { readXspf } from './xspf.ts';

export interface ListFormat {
  /** In lower case. */
  endings: string[];
  /** How a list in this format starts, after any white space. */
  signature?: RegExp;
  /** Whether bytes that are not UTF-8 reach `read` as they are, since they may be a name on this disk. */
  keepsBytes: boolean;
  read(text: string, file: string): Iterable<ListEntry> | Promise<Iterable<ListEntry>>;
}

const M3U: ListFormat = { endings: ['.m3u', '.m3u8'], signature: /^#EXTM3U/i, keepsBytes: true, read: readM3u };
const PLAIN: ListFormat = { endings: ['.playlist'], keepsBytes: true, read: readPlain };

const LIST_FORMATS: ListFormat[] = [
  {
    endings: ['.xspf'],
    // Other markup comes here too, to be refused with a clear message.
    signature: /^<(\?xml|\?wpl|!doctype|playlist[\s>]|asx[\s>]|html[\s>])/i,
    keepsBytes: false,
    read: readXspf,
  },
  M3U,
  { endings: ['.pls'], signature: /^\[playlist\][ \t]*([\r\n]|$)/i, keepsBytes: true, read: readPls },
  PLAIN,
];

/** A list's format, by how its text starts, else by the file's ending. */
export function listFormatOf(start: string, file: string): ListFormat {
  const known = LIST_FORMATS.find(({ signature }) => signature?.test(start)) ?? formatByEnding(file);
  if (known) return known;
  // A kept copy, such as `party.m3u~`, is still an M3U.
  return extname(file).toLowerCase().startsWith('.m3u') ? M3U : PLAIN;
}

/** Whether a path has the ending of a list. */
export function isListFile(path: string): boolean {
  return formatByEnding(path) !== undefined;
}

function formatByEnding(path: string): ListFormat | undefined {
  const lowerCase = path.toLowerCase();
  return LIST_FORMATS.find(({ endings }) => endings.some((ending) => lowerCase.endsWith(ending)));
}
