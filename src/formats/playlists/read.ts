import { extname } from 'node:path';
import { fromBytes } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { decodeText, sniffText } from '../text.ts';
import type { ListEntry } from './entry.ts';
import { readM3u } from './m3u.ts';
import { readPlain } from './plain.ts';
import { PLS_HEADER, readPls } from './pls.ts';
import { readXspf } from './xspf.ts';

/** The entries of a list, to be gone through once. Its format is told by its content, else by the ending of `file`. */
export async function readList(bytes: Buffer, file: string): Promise<Iterable<ListEntry>> {
  const saved = sniffText(bytes);
  // Bytes that are not UTF-8 are kept, since they may be a name on this disk. Windows-1252 is one of their spellings.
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
  const ending = extname(file).toLowerCase();
  if (ending === '.xspf' || /^<(\?xml|\?wpl|!doctype|playlist[\s>]|asx[\s>]|html[\s>])/i.test(start)) {
    return readXspf(decodeText(bytes, saved), file);
  }
  if (/^#EXTM3U/i.test(start)) return readM3u(text, file);
  if (ending === '.pls' || PLS_HEADER.exec(start)?.index === 0) return readPls(text, file);
  // DOS editors end a file with Ctrl-Z.
  return ending.startsWith('.m3u') ? readM3u(text.replace(/\x1a$/, ''), file) : readPlain(text, file);
}

/** Its text formats start with some thirty column titles, in the user's language; its XML is a property list. */
function isItunesExport(start: string): boolean {
  return /^([^\t\r\n/\\]+\t){15}/.test(start) || (start.startsWith('<') && /<plist[\s>]/.test(start));
}
