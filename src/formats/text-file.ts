// Reads a user's text file a piece at a time, since it can be larger than a small machine's memory.
// `text.ts` does the same for a file that is read whole.
import fs from 'node:fs';
import { fsPath } from '../base/bytes.ts';
import type { OnProgress } from '../base/progress.ts';
import { pieceDecoder } from './encodings.ts';
import { isWide, readingOfPieces, sniffText, splitLines, type TextEncoding, type TextReading } from './text.ts';

/** Strings of this size are still young objects, which V8 frees cheaply. */
const CHUNK_SIZE = 48 * 1024;

/** A file's bytes, from start to end. It may be a pipe. A reader that stops early must close the generator. */
export function* fileChunks(file: string, onProgress?: OnProgress): Generator<Buffer> {
  const fd = fs.openSync(fsPath(file), 'r');
  try {
    const total = fs.fstatSync(fd).size;
    let done = 0;
    for (;;) {
      const buffer = Buffer.allocUnsafe(CHUNK_SIZE);
      const count = fs.readSync(fd, buffer);
      if (count === 0) return;
      done += count;
      onProgress?.({ activity: 'reading', done, total, unit: 'bytes' });
      yield buffer.subarray(0, count);
    }
  } finally {
    fs.closeSync(fd);
  }
}

/**
 * Takes off the byte order mark, and turns UTF-16 or UTF-32 into UTF-8. Any other bytes stay as they are, so they may not be valid
 * UTF-8. No chunk ends in the middle of a character, unless the file does.
 */
export function* utf8Chunks(chunks: Iterable<Buffer>): Generator<Buffer> {
  let isFirst = true;
  let decodeWide: ((piece: Buffer) => string) | undefined;
  let unfinished: Buffer = Buffer.alloc(0);
  for (let chunk of chunks) {
    if (isFirst) {
      const { encoding, bom } = sniffText(chunk);
      if (isWide(encoding)) decodeWide = pieceDecoder(encoding);
      chunk = chunk.subarray(bom);
      isFirst = false;
    }
    if (decodeWide) chunk = Buffer.from(decodeWide(chunk));
    else if (unfinished.length > 0) chunk = Buffer.concat([unfinished, chunk]);
    const end = decodeWide ? chunk.length : endOfWholeCharacters(chunk);
    unfinished = chunk.subarray(end);
    if (end > 0) yield chunk.subarray(0, end);
  }
  if (unfinished.length > 0) yield unfinished;
}

/** Where the last character starts if the bytes end in the middle of it, else their length. */
function endOfWholeCharacters(bytes: Buffer): number {
  for (let count = 1; count <= Math.min(3, bytes.length); count++) {
    const byte = bytes.readUInt8(bytes.length - count);
    const isContinuation = byte >> 6 === 0b10;
    if (isContinuation) continue;
    const characterLength = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc0 ? 2 : 1;
    return characterLength > count ? bytes.length - count : bytes.length;
  }
  return bytes.length;
}

/** The result of `utf8Chunks` as text. */
export function* textChunks(chunks: Iterable<Buffer>, encoding: TextEncoding = 'utf-8'): Generator<string> {
  const decode = pieceDecoder(encoding);
  for (const chunk of chunks) yield decode(chunk);
}

export interface TextFile {
  reading: TextReading;
  /** Each call reads the file again from its beginning. */
  chunks(): Iterable<string>;
}

/** Reads the file once to find its encoding. `wanted` is the user's `encoding`, if there is one. */
export function openTextFile(file: string, wanted?: string, onProgress?: OnProgress): TextFile {
  const [start = Buffer.alloc(0)] = fileChunks(file);
  const bytes = (): Iterable<Buffer> => utf8Chunks(fileChunks(file, onProgress));
  const reading = readingOfPieces(start, bytes, wanted);
  const isConverted = isWide(sniffText(start).encoding);
  return { reading, chunks: () => textChunks(bytes(), isConverted ? 'utf-8' : reading.encoding) };
}

/**
 * Lines ended by LF, CRLF or a bare CR, some at a time. A line that grows past `maxLength` without ending is the last
 * one given, so that a file with no line ends can't fill memory.
 */
export function* lineBatches(texts: Iterable<string>, maxLength: number): Generator<string[]> {
  let unfinished = '';
  let afterCarriageReturn = false;
  for (const text of texts) {
    // The CR and the LF of one line end can fall in different chunks.
    const rest = afterCarriageReturn && text.startsWith('\n') ? text.slice(1) : text;
    afterCarriageReturn = text.endsWith('\r');
    const lines = rest.includes('\r') ? splitLines(rest) : rest.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    if (lines.length > 0) yield lines;
    if (unfinished.length > maxLength) break;
  }
  if (unfinished !== '') yield [unfinished];
}

/** The lines of a file of JSON lines, some at a time, whatever encoding and line ends a tool has given it. */
export function fileLines(file: string): Generator<string[]> {
  return lineBatches(textChunks(utf8Chunks(fileChunks(file))), 16 * 1024 * 1024);
}
