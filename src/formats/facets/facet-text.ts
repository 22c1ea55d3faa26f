import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { formatSize } from '../../base/quantities.ts';
import { lineBatches, openTextFile, type TextFile } from '../text-file.ts';

const MAX_BYTES = 512 * 1024 * 1024;
export const MAX_LINE = 1024 * 1024;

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
  const file = openTextFile(path, encoding, onProgress);
  let start = '';
  for (const text of file.chunks()) {
    start += text;
    if (start.length >= START_LENGTH) break;
  }
  return { ...file, path, start: start.slice(0, START_LENGTH) };
}

export function* linesOf(file: FacetText): Generator<string> {
  for (const lines of lineBatches(file.chunks(), MAX_LINE)) {
    if (lines.some((line) => line.length > MAX_LINE)) {
      throw new AlcoveError('limit', 'a line is over 1 MiB long', { position: { file: file.path } });
    }
    yield* lines;
  }
}
