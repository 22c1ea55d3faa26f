// Printing the matches of a common word is mostly copying, so it is done on bytes, with no strings. A call of `copy` costs
// more than it saves on something as short as a path, so paths are copied four bytes at a time. That may write up to
// three bytes too many, which the next copy overwrites.
import { blockNames } from '../store/snapshot/block.ts';
import type { Hits } from './hits.ts';

const SLASH = 0x2f;
const WORD = 4;

const viewOf = ({ buffer, byteOffset, length }: Buffer, more = 0): DataView =>
  new DataView(buffer, byteOffset, length + more);

/** Holds the path that is being built, followed by the finished lines. */
let buffer: Buffer = Buffer.alloc(0);

/** Each hit's path below the root, between `before` and `after`. The result is good until the next call. */
export function hitLines(found: Hits[], before: Buffer, after: Buffer): Buffer {
  const names = found.map(({ bytes }) => blockNames(bytes));
  // No path is longer than all the names of its block.
  const longest = before.length + Math.max(0, ...names.map(({ length }) => length)) + after.length + 2 * WORD;
  reserve(longest);
  before.copy(buffer);
  let end = longest;
  for (const hits of found) end = append(hits, blockNames(hits.bytes), before.length, after, end, longest);
  return buffer.subarray(longest, end);
}

function append(
  { shape, positions }: Hits,
  names: Buffer,
  rootEnd: number,
  after: Buffer,
  end: number,
  longest: number,
): number {
  const { depths } = shape;
  const starts = [rootEnd, rootEnd];
  const size = names.length;
  // In a block, at least a word follows the names.
  const input = viewOf(names, WORD);
  let output = viewOf(buffer);
  let room = buffer.length - longest;
  for (let at = 0, next = 0, read = 0; next < positions.length; at++, read++) {
    const depth = depths[at]!;
    const shift = starts[depth]! - read;
    let zeros = 0;
    for (; zeros === 0 && read <= size; read += WORD) {
      const word = input.getInt32(read, true);
      output.setInt32(read + shift, word, true);
      zeros = zeroBytesIn(word);
    }
    read = zeros === 0 ? size : Math.min(size, read - 1 - (Math.clz32(zeros & -zeros) >> 3));
    const length = read + shift;
    if (at === positions[next]) {
      if (end > room) {
        output = viewOf(reserve(end + longest));
        room = buffer.length - longest;
      }
      for (let byte = 0; byte < length; byte += WORD) output.setInt32(end + byte, output.getInt32(byte, true), true);
      end += length;
      for (let byte = 0; byte < after.length; byte++) output.setUint8(end++, after[byte]!);
      next++;
    }
    if (depth === 0) continue;
    output.setUint8(length, SLASH);
    starts[depth + 1] = length + 1;
  }
  return end;
}

/** The top bit of each byte that is zero. */
function zeroBytesIn(word: number): number {
  return ~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word | 0x7f7f7f7f);
}

function reserve(size: number): Buffer {
  if (size > buffer.length) {
    const larger = Buffer.allocUnsafeSlow(size * 4);
    buffer.copy(larger);
    buffer = larger;
  }
  return buffer;
}
