import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { formatSize } from '../../base/quantities.ts';
import { fileChunks, lineBatches, openTextFile, type TextFile } from '../text-file.ts';

const MAX_BYTES = 512 * 1024 * 1024;
export const MAX_LINE = 1024 * 1024;

/** How zip, gzip, 7z, old Excel and SQLite files start. */
const BINARY_START = /^(PK\x03\x04|\x1f\x8b|7z\xbc|\xd0\xcf\x11|SQLite format 3)/;

/** How much text is looked at to tell a file's format and a table's layout. */
const START_LENGTH = 256 * 1024;

/** The text of a facet file. It is read in pieces, since a DAT can be larger than a MiSTer's memory. */
export interface FacetText extends TextFile {
  path: string;
  start: string;
}

export function openFacetText(path: string, encoding?: string, onProgress?: OnProgress): FacetText {
  const stats = fs.statSync(fsPath(path));
  const position = { file: path };
  if (!stats.isFile()) throw new AlcoveError('bad-input', 'this is not a regular file', { position });
  if (stats.size > MAX_BYTES) {
    const message = `the file has ${formatSize(stats.size)}, and a facet file may have up to 512 MiB`;
    throw new AlcoveError('limit', message, { position, remedy: 'Split it, and give each part an import of its own.' });
  }
  const [firstChunk] = fileChunks(path);
  if (firstChunk && BINARY_START.test(firstChunk.toString('latin1', 0, 16))) throw notText(path);
  const file = openTextFile(path, encoding, onProgress);
  let start = '';
  for (const text of file.chunks()) {
    start += text;
    if (start.length >= START_LENGTH) break;
  }
  if (start.includes('\0\0')) throw notText(path);
  return { ...file, path, start: start.slice(0, START_LENGTH) };
}

function notText(file: string): AlcoveError {
  return new AlcoveError('bad-input', 'this is not a text file', {
    remedy: 'Unpack an archive first. Save a spreadsheet as CSV.',
    position: { file },
  });
}

export function* linesOf(file: FacetText): Generator<string> {
  for (const lines of lineBatches(file.chunks(), MAX_LINE)) {
    if (lines.some((line) => line.length > MAX_LINE)) {
      throw new AlcoveError('limit', 'a line is over 1 MiB long', { position: { file: file.path } });
    }
    yield* lines;
  }
}
