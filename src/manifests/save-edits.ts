import fs from 'node:fs';
import { dirname } from 'node:path';
import { abandon, openReplacement, sweepTemporaries, syncPath, temporaryFor } from '../base/atomic-write.ts';
import { fsPath, realPath, toBytes } from '../base/bytes.ts';
import { unlessMissing } from '../base/error.ts';
import { refuseToLockOut } from '../base/ownership.ts';
import { decodeText, sniffText } from '../formats/text.ts';
import type { Edits } from './edit.ts';
import { manifestText } from './read-text.ts';

/**
 * Saves edits, unless one of their files no longer has the text that was read. Then it saves none, and returns that file.
 * A file that is not in `textsRead` must not exist. Each file is replaced atomically, through any link, and keeps its
 * encoding and line ends.
 */
export function saveEdits(edits: Edits, textsRead: ReadonlyMap<string, string>): string | undefined {
  const drafts: Draft[] = [];
  try {
    for (const [file, text] of edits) if (text !== '') drafts.push(writeDraft(file, text));
    // A person's editor takes no lock. So the slow writing comes first, and only renames follow this check.
    const changedFile = [...edits.keys()].find((file) => currentText(file) !== textsRead.get(file));
    if (changedFile !== undefined) return changedFile;

    const removed = [...edits.keys()].filter((file) => edits.get(file) === '');
    for (const { temporary, target } of drafts) fs.renameSync(fsPath(temporary), fsPath(target));
    for (const file of removed) fs.rmSync(fsPath(file), { force: true });
    const touched = [...drafts.map(({ target }) => target), ...removed];
    for (const folder of new Set(touched.map((file) => dirname(file)))) syncPath(folder);
    return undefined;
  } finally {
    for (const { temporary } of drafts) fs.rmSync(fsPath(temporary), { force: true });
  }
}

/** A file's new contents, written beside it. */
interface Draft {
  temporary: string;
  target: string;
}

function writeDraft(file: string, text: string): Draft {
  const before = currentBytes(file);
  const target = before ? realPath(file) : file;
  refuseToLockOut(dirname(target));
  fs.mkdirSync(fsPath(dirname(target)), { recursive: true });
  sweepTemporaries(dirname(target));
  const temporary = temporaryFor(target);
  try {
    const fd = openReplacement(temporary, target, 0o644);
    try {
      fs.writeFileSync(fd, before ? encodedLike(before, text) : toBytes(text));
      fs.fsyncSync(fd);
    } finally {
      fs.closeSync(fd);
    }
  } catch (error) {
    throw abandon(temporary, target, error);
  }
  return { temporary, target };
}

function currentBytes(file: string): Buffer | undefined {
  return unlessMissing(() => fs.readFileSync(fsPath(file)));
}

function currentText(file: string): string | undefined {
  const bytes = currentBytes(file);
  return bytes && manifestText(bytes);
}

function encodedLike(before: Buffer, text: string): Buffer {
  const { encoding, bom } = sniffText(before);
  const withLineEnds = decodeText(before).includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
  const whole = bom ? `\ufeff${withLineEnds}` : withLineEnds;
  if (!encoding.startsWith('utf-16')) return Buffer.from(whole);
  const bytes = Buffer.from(whole, 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}
