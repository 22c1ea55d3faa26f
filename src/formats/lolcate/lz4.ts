import { AlcoveError } from '../../base/error.ts';
import { Xxh32 } from './xxhash.ts';

const MAGIC = 0x184d2204;
const WINDOW = 65_536;
const FLAG = { dictionary: 1, contentChecksum: 4, contentSize: 8, blockChecksum: 16 };
/** In a block's size, the bit that says that it is not compressed. */
const STORED = 0x80000000;

/**
 * The contents of one LZ4 frame, a block at a time. The blocks share one buffer, so use each before asking for the next.
 * The checksum of the whole is checked after the last.
 */
export function* lz4Blocks(frame: Buffer, file: string): Generator<Buffer> {
  const badInput = (cause: string): AlcoveError => new AlcoveError('bad-input', cause, { position: { file } });
  const requireLength = (end: number): void => {
    if (end > frame.length) throw badInput('the LZ4 data is cut off');
  };
  const checkSum = (at: number, sum: number): void => {
    requireLength(at + 4);
    if (frame.readUInt32LE(at) !== sum) throw badInput('the LZ4 data is damaged: its checksum is wrong');
  };
  requireLength(7);
  const flags = frame.readUInt8(4);
  if (frame.readUInt32LE(0) !== MAGIC || flags & FLAG.dictionary) throw badInput('not LZ4 data');
  const start = flags & FLAG.contentSize ? 15 : 7;
  requireLength(start);
  const headerHash = new Xxh32().update(frame.subarray(4, start - 1)).digest();
  if (frame[start - 1] !== ((headerHash >> 8) & 255))
    throw badInput("the LZ4 data is damaged: its header's checksum is wrong");
  const contentHash = flags & FLAG.contentChecksum ? new Xxh32() : undefined;
  const maxBlockSize = 2 ** (8 + 2 * ((frame.readUInt8(5) >> 4) & 7));
  // A block may refer to the 64 KiB before it, so those stay in front.
  const output = Buffer.alloc(WINDOW + maxBlockSize);
  let kept = 0;
  for (let at = start; ;) {
    requireLength(at + 4);
    const sizeField = frame.readUInt32LE(at);
    if (sizeField === 0) {
      if (contentHash) checkSum(at + 4, contentHash.digest());
      return;
    }
    const end = at + 4 + (sizeField % STORED);
    requireLength(end);
    const block = frame.subarray(at + 4, end);
    if (flags & FLAG.blockChecksum) checkSum(end, new Xxh32().update(block).digest());
    const filled = sizeField >= STORED ? kept + block.copy(output, kept) : decompress(block, output, kept);
    if (filled < 0) throw badInput('the LZ4 data is damaged');
    contentHash?.update(output.subarray(kept, filled));
    yield output.subarray(kept, filled);
    kept = output.copy(output, 0, Math.max(0, filled - WINDOW), filled);
    at = end + (flags & FLAG.blockChecksum ? 4 : 0);
  }
}

/** Returns where the output ends, or -1 if the block makes no sense. */
function decompress(block: Buffer, output: Buffer, to: number): number {
  let at = 0;
  // A length of 15 goes on in the following bytes, up to the first that is not 255.
  const lengthFrom = (length: number): number => {
    if (length < 15) return length;
    for (;;) {
      const byte = block[at++] ?? 0;
      length += byte;
      if (byte < 255) return length;
    }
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
