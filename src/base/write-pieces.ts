import fs from 'node:fs';
import { fsPath, toBytes } from './bytes.ts';
import { unlessMissing } from './error.ts';

/** Fills the temporary file of `replaceFile` from a stream of text. It gets the mode of the file that it will replace, else 0600. */
export async function writePieces(temporary: string, path: string, pieces: AsyncIterable<string>): Promise<void> {
  const kept = unlessMissing(() => fs.statSync(fsPath(path)).mode & 0o777);
  const fd = fs.openSync(fsPath(temporary), 'wx', kept ?? 0o600);
  try {
    for await (const text of pieces) fs.writeFileSync(fd, text.isWellFormed() ? text : toBytes(text));
  } finally {
    fs.closeSync(fd);
  }
}
