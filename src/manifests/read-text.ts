import fs from 'node:fs';
import { fsPath } from '../base/bytes.ts';
import { changeStamp } from '../base/change-stamp.ts';
import { AlcoveError, causeOf, codeOf } from '../base/error.ts';
import { decodeText } from '../formats/text.ts';

/** The limit for a file, and also for what its aliases expand to. */
export const MAX_MANIFEST_SIZE = 4 * 1024 * 1024;

/** A manifest's text, and a stamp by which a later change can be told without reading it again. */
export function readManifest(file: string): { text: string; stamp: string | undefined } {
  const position = { file };
  try {
    const stats = fs.statSync(fsPath(file));
    if (!stats.isFile()) throw new AlcoveError('bad-input', 'a manifest must be a regular file');
    if (stats.size > MAX_MANIFEST_SIZE) {
      throw new AlcoveError('limit', 'a manifest may be at most 4 MiB; split it into several files');
    }
    const stamp = changeStamp(stats);
    return { text: manifestText(fs.readFileSync(fsPath(file))), stamp };
  } catch (error) {
    throw new AlcoveError(codeOf(error) ?? 'bad-input', causeOf(error), { position });
  }
}

/** The text with LF line ends, however the file was saved. */
export function manifestText(bytes: Buffer): string {
  return decodeText(bytes).replace(/\r+\n|\r/g, '\n');
}

export function readManifestText(file: string): string {
  return readManifest(file).text;
}
