import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { formatSize } from '../../base/quantities.ts';
import { encodingOf, fileChunks, lineBatches, textChunks, utf8Chunks } from '../text-file.ts';
import { sniffText } from '../text.ts';

const MAX_BYTES = 512 * 1024 * 1024;
export const MAX_LINE = 1024 * 1024;

/** How much text is looked at to tell a file's format and a table's layout. */
const START_LENGTH = 256 * 1024;

/** The text of a facet file. It is read in pieces, since a DAT can be larger than a MiSTer's memory. */
export interface FacetText {
  path: string;
  start: string;
  /** Each call reads the file again from its beginning. */
  chunks(): Iterable<string>;
}

export function openFacetText(path: string, onProgress?: OnProgress): FacetText {
  const stats = fs.statSync(fsPath(path));
  const position = { file: path };
  if (!stats.isFile()) throw new AlcoveError('bad-input', 'this is not a regular file', { position });
  if (stats.size > MAX_BYTES) {
    const message = `the file has ${formatSize(stats.size)}, and a facet file may have up to 512 MiB`;
    throw new AlcoveError('limit', message, { position, remedy: 'Split it, and give each part an import of its own.' });
  }
  const bytes = (): Iterable<Buffer> => utf8Chunks(fileChunks(path, onProgress));
  // A byte order mark is believed, even if some byte further on is not valid.
  const [firstChunk] = fileChunks(path);
  const encoding = firstChunk && sniffText(firstChunk).bom > 0 ? 'utf-8' : encodingOf(bytes());
  const chunks = (): Iterable<string> => textChunks(bytes(), encoding);
  let start = '';
  for (const text of chunks()) {
    start += text;
    if (start.length >= START_LENGTH) break;
  }
  return { path, start: start.slice(0, START_LENGTH), chunks };
}

export function* linesOf(file: FacetText): Generator<string> {
  for (const lines of lineBatches(file.chunks(), MAX_LINE)) {
    if (lines.some((line) => line.length > MAX_LINE)) {
      throw new AlcoveError('limit', 'a line is over 1 MiB long', { position: { file: file.path } });
    }
    yield* lines;
  }
}
