import fs from 'node:fs';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { causeOf, codeOf } from '../../base/error.ts';
import { LINK, TYPES } from '../../store/snapshot/block.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import type { FileIdentities } from './file-identities.ts';
import { BIRTH, BLOCKS, DEVICE, INODE, LINKS, lstat, MODE, MTIME, SIZE, typeOfMode } from './system-calls.ts';

const FIELDS = [MODE, SIZE, BLOCKS, MTIME, MTIME + 1, DEVICE, LINKS, INODE, BIRTH, BIRTH + 1];

/** The positions of the fields in a batch. */
const AT = { mode: 0, size: 1, blocks: 2, mtime: 3, mtimeNs: 4, device: 5, links: 6, inode: 7, birth: 8, birthNs: 9 };

/** `birth` need only tell apart two files that had one inode number, size and time, and it is stored for every file. */
const BIRTH_VALUES = 16_381;

/** What was found at each of some paths, in a form that crosses between threads cheaply. */
export interface StatBatch {
  numbers: Float64Array;
  targets: Map<number, string>;
  /** Inode numbers that are too large for `numbers` to hold exactly. */
  longInodes: Map<number, string>;
  /** The cause, or undefined where the file has gone. */
  failures: Map<number, string | undefined>;
}

/** In a list of files, a folder's path with its final slash comes before the names in that folder. */
export function isFolderMark(item: string): boolean {
  return item.charCodeAt(item.length - 1) === 0x2f;
}

export function statAll(files: string[]): StatBatch {
  const batch: StatBatch = {
    numbers: new Float64Array(files.length * FIELDS.length),
    targets: new Map(),
    longInodes: new Map(),
    failures: new Map(),
  };
  let folder = '';
  files.forEach((item, at) => {
    if (isFolderMark(item)) {
      folder = item;
      return;
    }
    const file = folder + item;
    try {
      const stats = lstat(file);
      for (let field = 0; field < FIELDS.length; field++)
        batch.numbers[at * FIELDS.length + field] = stats[FIELDS[field]!]!;
      const isLink = typeOfMode(stats[MODE]!) === LINK;
      if (stats[INODE]! > Number.MAX_SAFE_INTEGER) batch.longInodes.set(at, longInodeOf(file));
      if (isLink) batch.targets.set(at, targetOf(file));
    } catch (error) {
      batch.failures.set(at, codeOf(error) === 'ENOENT' ? undefined : causeOf(error));
    }
  });
  return batch;
}

/** One of a batch's results, as an entry called `path`. */
export function entryIn(batch: StatBatch, at: number, path: string, identities: FileIdentities): Entry {
  const { numbers } = batch;
  const first = at * FIELDS.length;
  const entry = entryOf(
    path,
    numbers[first + AT.mode]!,
    numbers[first + AT.size]!,
    numbers[first + AT.blocks]!,
    numbers[first + AT.mtime]!,
    numbers[first + AT.mtimeNs]!,
  );
  if (entry.type === 'link') entry.target = batch.targets.get(at);
  if (entry.type !== 'file') return entry;
  const rounded = numbers[first + AT.inode]!;
  const inode = rounded > Number.MAX_SAFE_INTEGER ? batch.longInodes.get(at)! : rounded;
  const birth = birthOf(numbers[first + AT.birth]!, numbers[first + AT.birthNs]!);
  identities.identify(entry, numbers[first + AT.device]!, inode, birth, numbers[first + AT.links]!);
  return entry;
}

/** What is at `file` now, as an entry called `path`. */
export function entryAt(file: string, path: string, identities?: FileIdentities): Entry {
  const stats = lstat(file);
  const entry = entryOf(path, stats[MODE]!, stats[SIZE]!, stats[BLOCKS]!, stats[MTIME]!, stats[MTIME + 1]!);
  if (entry.type === 'link') entry.target = targetOf(file);
  if (entry.type === 'dir') identities?.noteFolder(path, stats[DEVICE]!);
  if (entry.type !== 'file' || !identities) return entry;
  const device = stats[DEVICE]!;
  const links = stats[LINKS]!;
  const birth = birthOf(stats[BIRTH]!, stats[BIRTH + 1]!);
  const inode = stats[INODE]! > Number.MAX_SAFE_INTEGER ? longInodeOf(file) : stats[INODE]!;
  identities.identify(entry, device, inode, birth, links);
  return entry;
}

function birthOf(seconds: number, nanoseconds: number): number {
  return (((seconds & 0xfffffff) + (nanoseconds | 0)) >>> 0) % BIRTH_VALUES;
}

function longInodeOf(file: string): string {
  return String(fs.lstatSync(fsPath(file), { bigint: true }).ino);
}

function entryOf(path: string, mode: number, size: number, blocks: number, mtime: number, mtimeNs: number): Entry {
  return { path, type: TYPES[typeOfMode(mode)]!, size, blocks, mode: mode & 0o7777, mtime, mtimeNs };
}

function targetOf(link: string): string {
  return fromBytes(fs.readlinkSync(fsPath(link), 'buffer'));
}
