// Makes entries of the attributes that a walk has read.
import fs from 'node:fs';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { TYPES } from '../../store/snapshot/block.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { FileIdentities } from './file-identities.ts';
import { BIRTH, BLOCKS, DEVICE, INODE, LINKS, lstat, MODE, MTIME, SIZE, typeOfMode } from './system-calls.ts';

/** `birth` need only tell apart two files that had one inode number, size and time, and it is stored for every file. */
const BIRTH_VALUES = 16_381;

/** What is at `file` now, as an entry called `path`. */
export function entryAt(file: string, path: string, identities?: FileIdentities): Entry {
  const stats = lstat(file);
  const inode = hasLongInode(stats, 0) ? String(fs.lstatSync(fsPath(file), { bigint: true }).ino) : stats[INODE]!;
  const entry = entryFrom(stats, 0, path, identities, inode);
  if (entry.type === 'link') entry.target = fromBytes(fs.readlinkSync(fsPath(file), 'buffer'));
  return entry;
}

/** Whether an inode number is too large for `numbers` to hold exactly. */
export function hasLongInode(numbers: Float64Array, first: number): boolean {
  return numbers[first + INODE]! > Number.MAX_SAFE_INTEGER;
}

/** The entry for the attributes that start at `first`. A link's target is left for the caller to add. */
export function entryFrom(
  numbers: Float64Array,
  first: number,
  path: string,
  identities: FileIdentities | undefined,
  inode: number | string = numbers[first + INODE]!,
): Entry {
  const type = TYPES[typeOfMode(numbers[first + MODE]!)]!;
  const mode = numbers[first + MODE]! & 0o7777;
  const size = numbers[first + SIZE]!;
  const blocks = numbers[first + BLOCKS]!;
  const mtime = numbers[first + MTIME]!;
  const mtimeNs = numbers[first + MTIME + 1]! | 0;
  const device = numbers[first + DEVICE]!;
  if (type === 'dir') identities?.noteFolder(path, device);
  if (type !== 'file' || !identities) return { path, type, size, blocks, mode, mtime, mtimeNs };
  const birth = birthOf(numbers[first + BIRTH]!, numbers[first + BIRTH + 1]!);
  const links = numbers[first + LINKS]! | 0;
  return identities.identified({ path, type, size, blocks, mode, mtime, mtimeNs, inode, birth }, device, links);
}

function birthOf(seconds: number, nanoseconds: number): number {
  return (((seconds & 0xfffffff) + (nanoseconds | 0)) >>> 0) % BIRTH_VALUES;
}
