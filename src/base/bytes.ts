// File names are bytes. Alcove holds them as strings in which each byte that is not part of valid UTF-8 is the lone
// surrogate U+DC80..U+DCFF, as Python does. Ordinary names are ordinary strings, and JSON carries the rest without loss.
import { isUtf8 } from 'node:buffer';

const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function fromBytes(bytes: Buffer, start = 0, end = bytes.length): string {
  const quick = bytes.toString('utf8', start, end);
  if (!quick.includes('\ufffd')) return quick;
  let text = '';
  let run = start;
  for (let at = start; at < end;) {
    const lead = bytes[at]!;
    const length = lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (length === 1 || (at + length <= end && isUtf8(bytes.subarray(at, at + length)))) {
      at += length;
    } else {
      text += bytes.toString('utf8', run, at) + String.fromCharCode(0xdc00 + lead);
      run = ++at;
    }
  }
  return text + bytes.toString('utf8', run, end);
}

export function toBytes(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  const pieces = text.split(ESCAPED_BYTE);
  return Buffer.concat(
    pieces.map((piece, at) => (at % 2 ? Buffer.of(piece.charCodeAt(0) - 0xdc00) : Buffer.from(piece))),
  );
}

/** What to hand to `node:fs`, which would turn an escaped byte into U+FFFD. */
export function fsPath(path: string): string | Buffer {
  return path.isWellFormed() ? path : toBytes(path);
}

/** Walk order: a folder, then all below it, with the names in each folder sorted by their bytes. */
export function comparePaths(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) {
    const x = a.charCodeAt(at);
    const y = b.charCodeAt(at);
    if (x === y) continue;
    if (x === 0x2f) return -1;
    if (y === 0x2f) return 1;
    if (x < 0xd800 && y < 0xd800) return x - y;
    return Buffer.compare(toBytes(a.replaceAll('/', '\0')), toBytes(b.replaceAll('/', '\0')));
  }
  return a.length - b.length;
}

/** Whether `path` is `folder` or lies below it. Both are normalised and absolute. */
export function isWithin(path: string, folder: string): boolean {
  return path.startsWith(folder) && (path.length === folder.length || folder === '/' || path[folder.length] === '/');
}
