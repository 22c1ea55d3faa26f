import fs from 'node:fs';
import { dirname } from 'node:path';
import { sweepTemporaries, syncPath, writeAtomic } from '../base/atomic-write.ts';
import { fsPath } from '../base/bytes.ts';
import { unlessMissing } from '../base/error.ts';
import { realPath } from '../base/real-path.ts';
import { decodeText, sniffText } from '../formats/text.ts';
import type { Edits } from './edit.ts';

/** Writes each file atomically, through any link, with the line ends and the byte order mark that it had. */
export function saveEdits(edits: Edits): void {
  for (const [file, text] of edits) {
    if (text === '') {
      fs.rmSync(fsPath(file), { force: true });
      syncPath(dirname(file));
      continue;
    }
    const before = unlessMissing(() => fs.readFileSync(fsPath(file)));
    fs.mkdirSync(fsPath(dirname(file)), { recursive: true });
    const target = before ? realPath(file) : file;
    sweepTemporaries(dirname(target));
    writeAtomic(target, before ? encodedLike(before, text) : text, 0o644);
  }
}

function encodedLike(before: Buffer, text: string): Buffer {
  const { encoding, bom } = sniffText(before);
  const whole = (bom ? '\ufeff' : '') + (decodeText(before).includes('\r\n') ? text.replaceAll('\n', '\r\n') : text);
  if (!encoding.startsWith('utf-16')) return Buffer.from(whole);
  const bytes = Buffer.from(whole, 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}
