// Printing a common word's matches is mostly copying, so it is done from bytes to bytes.
import { blockNames } from '../store/snapshot/block.ts';
import type { Hits } from './hits.ts';

const SLASH = 0x2f;

/** The current path at its start, and the lines after that, so that `copyWithin` can go from one to the other. */
let buffer: Buffer = Buffer.alloc(0);

/** Each hit's path below the root, between `before` and `after`. The result is good until the next call. */
export function linesOf(found: Hits[], before: Buffer, after: Buffer): Buffer {
  const names = found.map(({ bytes }) => blockNames(bytes));
  // No path is longer than all the names of its block.
  const longest = before.length + Math.max(0, ...names.map(({ length }) => length)) + after.length + 1;
  reserve(longest);
  before.copy(buffer);
  let end = longest;
  found.forEach((hits, at) => (end = append(hits, names[at]!, before.length, after, end, longest)));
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
  let output = buffer;
  for (let at = 0, next = 0, read = 0; next < positions.length; at++, read++) {
    const depth = depths[at]!;
    let length = starts[depth]!;
    for (let byte; read < size && (byte = names[read]!) !== 0; read++) output[length++] = byte;
    if (at === positions[next]) {
      if (end + longest > output.length) output = reserve(end + longest);
      output.copyWithin(end, 0, length);
      end += length;
      for (let byte = 0; byte < after.length; byte++) output[end++] = after[byte]!;
      next++;
    }
    if (depth === 0) continue;
    output[length] = SLASH;
    starts[depth + 1] = length + 1;
  }
  return end;
}

function reserve(size: number): Buffer {
  if (size > buffer.length) {
    const old = buffer;
    old.copy((buffer = Buffer.allocUnsafeSlow(size * 4)));
  }
  return buffer;
}
