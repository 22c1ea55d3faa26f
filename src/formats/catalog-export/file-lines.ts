import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { decodeText, sniffText, splitLines } from '../text.ts';

// Strings of this size are still young objects, which V8 frees cheaply.
const CHUNK = 48 * 1024;
const LONGEST_LINE = 16 * 1024 * 1024;

/** A text file's lines, some at a time, whatever its encoding and line ends. An endless line is cut, and ends the reading. */
export function* fileLines(file: string): Generator<string[]> {
  const fd = fs.openSync(fsPath(file), 'r');
  try {
    const chunk = Buffer.allocUnsafe(CHUNK);
    let bytes = chunk.subarray(0, fs.readSync(fd, chunk));
    const { encoding, bom } = sniffText(bytes);
    const decode = encoding.startsWith('utf-16') ? wideDecoder(encoding) : narrowDecoder();
    let rest = '';
    let afterReturn = false;
    for (bytes = bytes.subarray(bom); bytes.length > 0; bytes = chunk.subarray(0, fs.readSync(fd, chunk))) {
      const text = decode(bytes);
      const lines = text.includes('\r') ? splitLines(text) : text.split('\n');
      if (afterReturn && text.startsWith('\n')) lines.shift();
      afterReturn = text.endsWith('\r');
      lines[0] = rest + lines[0];
      rest = lines.pop()!;
      if (lines.length > 0) yield lines;
      if (rest.length > LONGEST_LINE) break;
    }
    if (rest) yield [rest];
  } finally {
    fs.closeSync(fd);
  }
}

function wideDecoder(encoding: string): (bytes: Buffer) => string {
  const decoder = new TextDecoder(encoding);
  return (bytes) => decoder.decode(bytes, { stream: true });
}

/** Holds back what may be half a character, so that each piece can be told to be UTF-8 or Windows-1252. */
function narrowDecoder(): (bytes: Buffer) => string {
  let held = Buffer.alloc(0);
  return (bytes) => {
    const all = held.length > 0 ? Buffer.concat([held, bytes]) : bytes;
    let end = all.length;
    while (end > 0 && all[end - 1]! >= 0x80 && all.length - end < 4 && all[--end]! < 0xc0);
    held = Buffer.from(all.subarray(end));
    const whole = all.subarray(0, end);
    return decodeText(whole, { encoding: isUtf8(whole) ? 'utf-8' : 'windows-1252', bom: 0 });
  };
}
