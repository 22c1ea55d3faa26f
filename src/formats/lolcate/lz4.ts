import { AlcoveError } from '../../base/error.ts';
import { Xxh32 } from './xxhash.ts';

const MAGIC = 0x184d2204;
const WINDOW = 65_536;
const FLAG = { dictionary: 1, contentChecksum: 4, contentSize: 8, blockChecksum: 16 };
const STORED = 0x80000000;

/** The contents of one LZ4 frame, a block at a time. Each is good only until the next is asked for, and only the end shows that all were sound. */
export function* lz4Blocks(frame: Buffer, file: string): Generator<Buffer> {
  const fault = (cause: string): AlcoveError => new AlcoveError('bad-input', cause, { position: { file } });
  const need = (end: number): void => {
    if (end > frame.length) throw fault('the LZ4 data is cut off');
  };
  const check = (at: number, sum: number): void => {
    need(at + 4);
    if (frame.readUInt32LE(at) !== sum) throw fault('the LZ4 data is damaged: its checksum is wrong');
  };
  need(7);
  if (frame.readUInt32LE(0) !== MAGIC || frame[4]! & FLAG.dictionary) throw fault('not LZ4 data');
  const flags = frame[4]!;
  const start = flags & FLAG.contentSize ? 15 : 7;
  need(start);
  if (frame[start - 1] !== ((new Xxh32().update(frame.subarray(4, start - 1)).digest() >> 8) & 255))
    throw fault("the LZ4 data is damaged: its header's checksum is wrong");
  const contents = flags & FLAG.contentChecksum ? new Xxh32() : undefined;
  // A block may refer to the 64 KiB before it, so those stay in front.
  const output = Buffer.alloc(WINDOW + 2 ** (8 + 2 * ((frame[5]! >> 4) & 7)));
  let kept = 0;
  for (let at = start; ;) {
    need(at + 4);
    const word = frame.readUInt32LE(at);
    if (word === 0) return contents && check(at + 4, contents.digest());
    const end = at + 4 + (word % STORED);
    need(end);
    const block = frame.subarray(at + 4, end);
    if (flags & FLAG.blockChecksum) check(end, new Xxh32().update(block).digest());
    const filled = word >= STORED ? kept + block.copy(output, kept) : inflate(block, output, kept);
    if (filled < 0) throw fault('the LZ4 data is damaged');
    contents?.update(output.subarray(kept, filled));
    yield output.subarray(kept, filled);
    kept = output.copy(output, 0, Math.max(0, filled - WINDOW), filled);
    at = end + (flags & FLAG.blockChecksum ? 4 : 0);
  }
}

/** Returns where the output ends, or -1 if the block makes no sense. */
function inflate(block: Buffer, output: Buffer, to: number): number {
  let at = 0;
  const lengthFrom = (length: number): number => {
    for (let more = length === 15 ? 255 : 0; more === 255; length += more) more = block[at++] ?? 0;
    return length;
  };
  while (at < block.length) {
    const token = block[at++]!;
    const literals = lengthFrom(token >> 4);
    if (at + literals > block.length || to + literals > output.length) return -1;
    for (const end = at + literals; at < end;) output[to++] = block[at++]!;
    if (at === block.length) break;
    const distance = block[at++]! | (block[at++]! << 8);
    const end = to + 4 + lengthFrom(token & 15);
    if (distance === 0 || distance > to || end > output.length || at > block.length) return -1;
    for (; to < end; to++) output[to] = output[to - distance]!;
  }
  return to;
}
