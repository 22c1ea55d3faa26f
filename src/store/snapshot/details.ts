// What a catalog knows of an entry beside its name: a number whose bits say which fields follow, then those fields.
import { fromBytes, toBytes } from '../../base/bytes.ts';
import { entryOf, FILE } from './block.ts';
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
// The rest came with format 2.
const INODE = 1 << 9;
const BIRTH = 1 << 10;
const LONG_INODE = 1 << 11;
const VOLUME = 1 << 12;
const LINKED = 1 << 13;
const UNCONFIRMED = 1 << 14;
const HASHED_EARLY = 1 << 15;
const ROTTED = 1 << 16;
const UNSEEN = 1 << 17;
const ROTTED_HASH = 1 << 18;

const usualBlocks = (size: number): number => Math.ceil(size / 4096) * 8;
const isAmount = (value: number | undefined): value is number => value !== undefined && value >= 0 && value < Infinity;

export function packDetails(output: Packer, entry: Partial<Entry>): void {
  const { size, blocks, mode, mtime, mtimeNs, hash, target, inode, birth, volume, linkGroup, rotted, unseen } = entry;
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
  if (inode !== undefined) fields |= typeof inode === 'number' ? INODE : LONG_INODE;
  if (birth !== undefined) fields |= BIRTH;
  if (volume !== undefined) fields |= VOLUME;
  if (linkGroup !== undefined) fields |= LINKED;
  if (entry.unconfirmed) fields |= UNCONFIRMED;
  if (entry.hashedEarly) fields |= HASHED_EARLY;
  if (rotted !== undefined) fields |= ROTTED;
  if (unseen !== undefined) fields |= UNSEEN;
  if (entry.rottedHash !== undefined) fields |= ROTTED_HASH;
  output.number(fields);
  if (fields & SIZE) output.number(size!);
  if (fields & BLOCKS) output.number(blocks!);
  if (fields & MODE) output.number(mode!);
  if (fields & MTIME) output.number(Math.abs(mtime!));
  if (fields & NANOSECONDS) output.number(mtimeNs!);
  if (hash !== undefined) output.hex(hash);
  if (target !== undefined) output.bytes(toBytes(target));
  if (typeof inode === 'number') output.number(inode);
  if (birth !== undefined) output.number(birth);
  if (typeof inode === 'string') output.bytes(Buffer.from(inode, 'latin1'));
  if (volume !== undefined) output.number(volume);
  if (linkGroup !== undefined) {
    output.number(linkGroup);
    output.number(entry.links ?? 1);
  }
  if (rotted !== undefined) output.number(Math.max(0, Math.floor(rotted)));
  if (unseen !== undefined) output.bytes(toBytes(unseen));
  if (entry.rottedHash !== undefined) output.hex(entry.rottedHash);
}

/** The fields of nearly every file on a local disk, its hash aside. */
const USUAL_FILE = SIZE | USUAL_BLOCKS | MODE | MTIME | NANOSECONDS | INODE | BIRTH;

/** Reads an entry's details. `kind` is as in a block. */
export function unpackEntry(input: Unpacker, path: string, kind: number): Entry {
  const fields = input.number();
  if (kind === FILE && (fields & ~HASH) === USUAL_FILE) return unpackUsualFile(input, path, fields);
  const entry = entryOf(path, kind);
  unpackFields(input, entry, fields);
  return entry;
}

/** An object that is made whole takes one allocation, and one that grows key by key takes four. */
function unpackUsualFile(input: Unpacker, path: string, fields: number): Entry {
  const size = input.number();
  const blocks = usualBlocks(size);
  const mode = input.number();
  const mtime = input.number();
  const mtimeNs = input.number();
  const hash = fields & HASH ? input.hex() : undefined;
  const inode = input.number();
  const birth = input.number();
  if (hash === undefined) return { path, type: 'file', size, blocks, mode, mtime, mtimeNs, inode, birth };
  return { path, type: 'file', size, blocks, mode, mtime, mtimeNs, inode, birth, hash };
}

function unpackFields(input: Unpacker, entry: Entry, fields: number): void {
  if (fields & SIZE) entry.size = input.number();
  if (fields & BLOCKS) entry.blocks = input.number();
  else if (fields & USUAL_BLOCKS) entry.blocks = usualBlocks(entry.size!);
  if (fields & MODE) entry.mode = input.number();
  if (fields & MTIME) entry.mtime = fields & BEFORE_1970 ? -input.number() : input.number();
  if (fields & NANOSECONDS) entry.mtimeNs = input.number();
  if (fields & HASH) entry.hash = input.hex();
  if (fields & TARGET) entry.target = fromBytes(input.bytes());
  if (fields & INODE) entry.inode = input.number();
  if (fields & BIRTH) entry.birth = input.number();
  if (fields < LONG_INODE) return;
  if (fields & LONG_INODE) entry.inode = input.bytes().toString('latin1');
  if (fields & VOLUME) entry.volume = input.number();
  if (fields & LINKED) {
    entry.linkGroup = input.number();
    entry.links = input.number();
  }
  if (fields & UNCONFIRMED) entry.unconfirmed = true;
  if (fields & HASHED_EARLY) entry.hashedEarly = true;
  if (fields & ROTTED) entry.rotted = input.number();
  if (fields & UNSEEN) entry.unseen = fromBytes(input.bytes());
  if (fields & ROTTED_HASH) entry.rottedHash = input.hex();
}
