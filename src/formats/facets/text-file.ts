import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { OnProgress } from '../../base/progress.ts';
import { formatSize } from '../../base/quantities.ts';
import { sniffText, splitLines } from '../text.ts';

const MAX_BYTES = 512 * 1024 * 1024;
const CHUNK = 256 * 1024;
export const MAX_LINE = 1024 * 1024;

/** A user's text file that is read in pieces, since a DAT can be larger than a MiSTer's memory. */
export interface TextFile {
  path: string;
  /** The first piece. */
  start: string;
  /** From the start, at each call. */
  chunks(): Iterable<string>;
}

export function openTextFile(path: string, onProgress: OnProgress = () => {}): TextFile {
  const stats = fs.statSync(fsPath(path));
  const position = { file: path };
  if (!stats.isFile()) throw new AlcoveError('bad-input', 'this is not a regular file', { position });
  if (stats.size > MAX_BYTES) {
    const message = `the file has ${formatSize(stats.size)}, and a facet file may have up to 512 MiB`;
    throw new AlcoveError('limit', message, { position, remedy: 'Split it, and give each part an import of its own.' });
  }
  function* bytes(from: number): Generator<Buffer> {
    const fd = fs.openSync(fsPath(path), 'r');
    try {
      for (let done = from; done < stats.size;) {
        const buffer = Buffer.allocUnsafe(Math.min(CHUNK, stats.size - done));
        const count = fs.readSync(fd, buffer, 0, buffer.length, done);
        if (count === 0) return;
        onProgress({ activity: 'reading', done: (done += count), total: stats.size, unit: 'bytes' });
        yield buffer.subarray(0, count);
      }
    } finally {
      fs.closeSync(fd);
    }
  }
  const [first = Buffer.alloc(0)] = bytes(0);
  const { bom, encoding: sniffed } = sniffText(first);
  const settled = bom > 0 || sniffed.startsWith('utf-16');
  const encoding = settled ? sniffed : allUtf8(bytes(0)) ? 'utf-8' : 'windows-1252';
  function* chunks(): Generator<string> {
    const decoder = new TextDecoder(encoding);
    for (const piece of bytes(bom)) yield decoder.decode(piece, { stream: true });
  }
  const [start = ''] = chunks();
  return { path, start, chunks };
}

function allUtf8(pieces: Iterable<Buffer>): boolean {
  let held: Buffer = Buffer.alloc(0);
  for (const piece of pieces) {
    const bytes = Buffer.concat([held, piece]);
    // The last character may go on in the next piece.
    let cut = bytes.length - 1;
    while (cut > Math.max(0, bytes.length - 4) && bytes[cut]! >> 6 === 2) cut--;
    if (!isUtf8(bytes.subarray(0, cut))) return false;
    held = bytes.subarray(cut);
  }
  return isUtf8(held);
}

export function* linesOf(file: TextFile): Generator<string> {
  let held = '';
  for (const chunk of file.chunks()) {
    const text = held + chunk;
    const split = text.endsWith('\r') ? '\r' : '';
    const lines = splitLines(split ? text.slice(0, -1) : text);
    held = lines.pop()! + split;
    yield* lines;
    if (held.length > MAX_LINE)
      throw new AlcoveError('limit', 'a line is over 1 MiB long', { position: { file: file.path } });
  }
  yield held;
}
