// File names are bytes. Alcove holds them as strings in which each byte that is not part of valid UTF-8 is the lone
// surrogate U+DC80..U+DCFF, as Python does. Ordinary names are ordinary strings, and JSON carries the rest without loss.
import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { dirname } from 'node:path';

const SLASH = 0x2f;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function fromBytes(bytes: Buffer, start = 0, end = bytes.length): string {
  const decoded = bytes.toString('utf8', start, end);
  if (!decoded.includes('\ufffd')) return decoded;
  let text = '';
  let validFrom = start;
  for (let at = start; at < end;) {
    const lead = bytes[at] ?? 0;
    const length = sequenceLength(lead);
    if (length === 1 || (at + length <= end && isUtf8(bytes.subarray(at, at + length)))) {
      at += length;
    } else {
      text += bytes.toString('utf8', validFrom, at) + String.fromCharCode(0xdc00 + lead);
      at++;
      validFrom = at;
    }
  }
  return text + bytes.toString('utf8', validFrom, end);
}

/** How many bytes a UTF-8 sequence has, if `lead` starts one. */
function sequenceLength(lead: number): number {
  if (lead < 0x80) return 1;
  if (lead < 0xe0) return 2;
  return lead < 0xf0 ? 3 : 4;
}

export function toBytes(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  // Splitting on a pattern with a group puts the escaped bytes at the odd indexes.
  const pieces = text.split(ESCAPED_BYTE);
  return Buffer.concat(
    pieces.map((piece, at) => (at % 2 ? Buffer.of(piece.charCodeAt(0) - 0xdc00) : Buffer.from(piece))),
  );
}

/** What to hand to `node:fs`, which would turn an escaped byte into U+FFFD. */
export function fsPath(path: string): string | Buffer {
  return path.isWellFormed() ? path : toBytes(path);
}

/** The names in a folder, with every byte kept. */
export function listNames(folder: string): string[] {
  return fs.readdirSync(fsPath(folder), 'buffer').map((name) => fromBytes(name));
}

/** A path with its links followed. The native call, because Node's own loses bytes that are not UTF-8. */
export function realPath(path: string): string {
  return fromBytes(fs.realpathSync.native(fsPath(path), 'buffer'));
}

const SLICE = 256;

/** Walk order: a folder, then all below it, with the names in each folder sorted by their bytes. */
export function comparePaths(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  let at = 0;
  // Paths in a deep tree begin alike. V8 compares whole slices far faster than this code compares characters.
  while (at + SLICE <= shared && a.slice(at, at + SLICE) === b.slice(at, at + SLICE)) at += SLICE;
  for (; at < shared; at++) {
    const x = a.charCodeAt(at);
    const y = b.charCodeAt(at);
    if (x === y) continue;
    if (x === SLASH) return -1;
    if (y === SLASH) return 1;
    // Below the surrogates, UTF-16 and UTF-8 sort alike.
    if (x < 0xd800 && y < 0xd800) return x - y;
    return Buffer.compare(toBytes(a.replaceAll('/', '\0')), toBytes(b.replaceAll('/', '\0')));
  }
  return a.length - b.length;
}

/** Whether `path` is `folder` or lies below it. Both are normalised and absolute. */
export function isWithin(path: string, folder: string): boolean {
  return path.startsWith(folder) && (path.length === folder.length || folder === '/' || path[folder.length] === '/');
}

/** The deepest folder that holds all of these absolute paths, or is one of them. */
export function commonFolder(roots: string[]): string {
  let folder = roots[0] ?? '/';
  while (!roots.every((root) => isWithin(root, folder))) folder = dirname(folder);
  return folder;
}
