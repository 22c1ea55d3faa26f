import { fromBytes } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { decodeText, sniffText } from '../text.ts';
import type { ListEntry } from './entry.ts';
import { listFormatOf } from './formats.ts';

/** The entries of a list, in any format. They can be iterated only once. */
export async function readList(bytes: Buffer, file: string): Promise<Iterable<ListEntry>> {
  const saved = sniffText(bytes);
  // Bytes that are not UTF-8 are kept. `spellingsOf` later tries them both as they are and as Windows-1252.
  const text = saved.encoding.startsWith('utf-16') ? decodeText(bytes, saved) : fromBytes(bytes, saved.bom);
  if (text.includes('\0')) {
    throw new AlcoveError('bad-input', 'this is no list: it holds zero bytes', {
      position: { file },
      remedy: 'A list is a .playlist, M3U, M3U8, PLS or XSPF file. Name single files under `files`.',
    });
  }
  const start = text.slice(0, 1024).trimStart();
  if (isItunesExport(start)) {
    throw new AlcoveError('bad-input', 'this is a table or a library as iTunes exports them, not a list of files', {
      position: { file },
      remedy: 'In File > Library > Export Playlist, choose M3U8 as the format.',
    });
  }
  const format = listFormatOf(start, file);
  return format.read(format.keepsBytes ? text : decodeText(bytes, saved), file);
}

/** iTunes' text exports start with some thirty column titles in the user's language, and its XML is a property list. */
function isItunesExport(start: string): boolean {
  return /^([^\t\r\n/\\]+\t){15}/.test(start) || (start.startsWith('<') && /<plist[\s>]/.test(start));
}
