import fs from 'node:fs';
import { openReplacement } from './atomic-write.ts';
import { toBytes } from './bytes.ts';

/** Small pieces are joined up to this many characters, to save system calls. */
const WRITE_SIZE = 65_536;

export type TextPieces = AsyncIterable<string> | Iterable<string>;

/** Fills the temporary file of `replaceFile`. It gets the mode and owner of the file at `path`, if there is one. */
export async function writePieces(
  temporary: string,
  path: string,
  pieces: TextPieces,
  newFileMode = 0o600,
): Promise<void> {
  await writeAndClose(openReplacement(temporary, path, newFileMode), pieces);
}

/** Writes text to a descriptor, and closes it even after a failure. Names that are not UTF-8 keep their bytes. */
export async function writeAndClose(fd: number, pieces: TextPieces): Promise<void> {
  const write = (text: string): void => fs.writeFileSync(fd, text.isWellFormed() ? text : toBytes(text));
  try {
    let pending = '';
    for await (const piece of pieces) {
      pending += piece;
      if (pending.length < WRITE_SIZE) continue;
      write(pending);
      pending = '';
    }
    if (pending !== '') write(pending);
  } finally {
    fs.closeSync(fd);
  }
}
