import { AlcoveError } from '../../base/error.ts';

const MAGIC = 0x184d2204;
const WINDOW = 65_536;
const FLAG = { dictionary: 1, contentChecksum: 4, contentSize: 8, blockChecksum: 16 };
const STORED = 0x80000000;

/** The contents of one LZ4 frame, a block at a time. Each block is good only until the next is asked for. */
export function* lz4Blocks(frame: Buffer, file: string): Generator<Buffer> {
  const fault = (cause: string): AlcoveError => new AlcoveError('bad-input', cause, { position: { file } });
  const need = (end: number): void => {
    if (end > frame.length) throw fault('the LZ4 data is cut off');
  };
  need(7);
  if (frame.readUInt32LE(0) !== MAGIC || frame[4]! & FLAG.dictionary) throw fault('not LZ4 data');
  const flags = frame[4]!;
  // A block may refer to the 64 KiB before it, so those stay in front.
  const output = Buffer.alloc(WINDOW + 2 ** (8 + 2 * ((frame[5]! >> 4) & 7)));
  let kept = 0;
  for (let at = flags & FLAG.contentSize ? 15 : 7; ;) {
    need(at + 4);
    const word = frame.readUInt32LE(at);
    if (word === 0) return need(at + 4 + (flags & FLAG.contentChecksum));
    const end = at + 4 + (word % STORED);
    need(end);
    const block = frame.subarray(at + 4, end);
    const filled = word >= STORED ? kept + block.copy(output, kept) : inflate(block, output, kept);
    if (filled < 0) throw fault('the LZ4 data is damaged');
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
