// Replacing the user's catalog file, which may be the only record of its disks.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { replaceFile, sweepTemporaries } from '../../../base/atomic-write.ts';
import { fsPath } from '../../../base/bytes.ts';
import { unlessMissing } from '../../../base/error.ts';
import { writePieces } from '../../../base/write-pieces.ts';

/** The new file has the old one's mode, and its owner as far as this user may give it. */
export async function rewrite(file: string, text: AsyncIterable<string>): Promise<void> {
  const old = unlessMissing(() => fs.statSync(fsPath(file)));
  fs.mkdirSync(fsPath(dirname(file)), { recursive: true });
  sweepTemporaries(dirname(file));
  await replaceFile(file, async (temporary) => {
    await writePieces(temporary, file, text);
    if (old) inherit(temporary, old);
  });
}

/** Copies a file to a free name beside it, and returns that. */
export async function keepOriginal(file: string): Promise<string> {
  let kept = `${file}.orig`;
  for (let number = 2; fs.existsSync(fsPath(kept)); number++) kept = `${file}.orig-${number}`;
  await replaceFile(kept, async (temporary) => {
    await fs.promises.copyFile(fsPath(file), fsPath(temporary), fs.constants.COPYFILE_FICLONE);
    inherit(temporary, fs.statSync(fsPath(file)));
  });
  return kept;
}

function inherit(file: string, { uid, gid, mode }: fs.Stats): void {
  try {
    fs.chmodSync(fsPath(file), mode & 0o777);
    fs.chownSync(fsPath(file), process.geteuid?.() === 0 ? uid : -1, gid);
  } catch {
    // FAT has neither, and a user can't give a file to a group that is not theirs.
  }
}
