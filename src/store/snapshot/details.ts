// What a catalog knows of an entry beside its name: a number whose bits say which fields follow, then those fields.
import { fromBytes, toBytes } from '../../base/bytes.ts';
import type { Entry } from './entry.ts';
import type { Packer, Unpacker } from './packing.ts';

const SIZE = 1;
/** As many blocks as the size needs on a file system of 4 KiB pages; nothing is stored. */
const USUAL_BLOCKS = 2;
const MODE = 4;
const MTIME = 8;
const NANOSECONDS = 16;
const HASH = 32;
const TARGET = 64;
const BLOCKS = 128;
const BEFORE_1970 = 256;

const usualBlocks = (size: number): number => Math.ceil(size / 4096) * 8;
const isAmount = (value: number | undefined): value is number => value !== undefined && value >= 0 && value < Infinity;

export function packDetails(
  output: Packer,
  { size, blocks, mode, mtime, mtimeNs, hash, target }: Partial<Entry>,
): void {
  let fields = 0;
  if (isAmount(size)) fields |= SIZE;
  if (isAmount(blocks)) {
    const isUsual = isAmount(size) && blocks === usualBlocks(size);
    fields |= isUsual ? USUAL_BLOCKS : BLOCKS;
  }
  if (isAmount(mode)) fields |= MODE;
  if (mtime !== undefined && Number.isFinite(mtime)) fields |= mtime < 0 ? MTIME | BEFORE_1970 : MTIME;
  if (isAmount(mtimeNs)) fields |= NANOSECONDS;
  if (hash !== undefined) fields |= HASH;
  if (target !== undefined) fields |= TARGET;
  output.number(fields);
  if (fields & SIZE) output.number(size!);
  if (fields & BLOCKS) output.number(blocks!);
  if (fields & MODE) output.number(mode!);
  if (fields & MTIME) output.number(Math.abs(mtime!));
  if (fields & NANOSECONDS) output.number(mtimeNs!);
  if (hash !== undefined) output.bytes(Buffer.from(hash, 'hex'));
  if (target !== undefined) output.bytes(toBytes(target));
}

export function unpackDetails(input: Unpacker, entry: Entry): void {
  const fields = input.number();
  if (fields & SIZE) entry.size = input.number();
  if (fields & BLOCKS) entry.blocks = input.number();
  else if (fields & USUAL_BLOCKS) entry.blocks = usualBlocks(entry.size!);
  if (fields & MODE) entry.mode = input.number();
  if (fields & MTIME) entry.mtime = fields & BEFORE_1970 ? -input.number() : input.number();
  if (fields & NANOSECONDS) entry.mtimeNs = input.number();
  if (fields & HASH) entry.hash = input.bytes().toString('hex');
  if (fields & TARGET) entry.target = fromBytes(input.bytes());
}
