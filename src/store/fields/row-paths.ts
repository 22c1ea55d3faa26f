// The paths of some rows of a block, copied as bytes. The names of the other rows are never looked at.
import { blockNames, decodeShape } from '../snapshot/block.ts';

const SLASH = 0x2f;
const WORD = 4;

/** Paths one after another, each ended by one more byte. */
export interface PathBytes {
  bytes: Buffer;
  /** The offset of each of those bytes. */
  ends: number[];
}

/** `rows` are ascending, and `starts` has the offset of each name. Each path is ended by NUL. */
export function pathBytesAt(block: Buffer, starts: Uint32Array, rows: number[], root: string): PathBytes {
  const names = blockNames(block);
  const { depths } = decodeShape(block);
  // In a block, at least a word follows the names.
  const input = new DataView(names.buffer, names.byteOffset, names.length + WORD);
  const ends: number[] = [];
  // For each depth, the row of the current file or of the folder above it.
  const folders: number[] = [];
  let bytes = Buffer.allocUnsafeSlow(rows.length * 128);
  let output = new DataView(bytes.buffer);
  let end = 0;
  for (const row of rows) {
    const depth = depths[row]!;
    folders[depth] = row;
    for (let level = depth - 1; level > 0; level--) {
      const folder = depths.lastIndexOf(level, folders[level + 1]);
      // The folders above one that has not changed are the same too.
      if (folder === folders[level]) break;
      folders[level] = folder;
    }
    let length = root.length;
    for (let level = 1; level <= depth; level++) length += starts[folders[level]! + 1]! - starts[folders[level]!]!;
    if (end + length + WORD > bytes.length) {
      const larger = Buffer.allocUnsafeSlow((end + length + WORD) * 2);
      bytes.copy(larger);
      bytes = larger;
      output = new DataView(bytes.buffer);
    }
    if (root !== '') bytes[end++] = SLASH;
    for (let level = 1; level <= depth; level++) {
      const part = folders[level]!;
      end = copyWords(input, starts[part]!, starts[part + 1]! - 1, output, end);
      bytes[end++] = level < depth ? SLASH : 0;
    }
    ends.push(end - 1);
  }
  return { bytes: bytes.subarray(0, end), ends };
}

/** The paths with other bytes before and after each. */
export function framed({ bytes, ends }: PathBytes, before: Buffer, after: Buffer): Buffer {
  if (before.length === 0 && after.length === 1) {
    const lines = Buffer.from(bytes);
    for (const end of ends) lines[end] = after[0]!;
    return lines;
  }
  const lines = Buffer.allocUnsafeSlow(bytes.length + ends.length * (before.length + after.length) + WORD);
  // The buffer of the paths has room for a word after them.
  const input = new DataView(bytes.buffer, bytes.byteOffset);
  const output = new DataView(lines.buffer);
  let start = 0;
  let length = 0;
  for (const end of ends) {
    for (let at = 0; at < before.length; at++) lines[length++] = before[at]!;
    length = copyWords(input, start, end, output, length);
    for (let at = 0; at < after.length; at++) lines[length++] = after[at]!;
    start = end + 1;
  }
  return lines.subarray(0, length);
}

/** Quicker than `copy` on something so short. It may write three bytes too many. Returns where the copy ends. */
function copyWords(input: DataView, start: number, end: number, output: DataView, target: number): number {
  const shift = target - start;
  for (let at = start; at < end; at += WORD) output.setInt32(at + shift, input.getInt32(at, true), true);
  return end + shift;
}

/** Where each of the texts that NUL parts starts, and then where one more would. */
export function startsIn(texts: Buffer): Uint32Array {
  const starts = [0];
  for (let at = 0; at < texts.length; at++) if (texts[at] === 0) starts.push(at + 1);
  starts.push(texts.length + 1);
  return new Uint32Array(starts);
}
