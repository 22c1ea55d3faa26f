// `fs.lstatSync` spends longer on its Stats object and four Dates than the kernel spends on the call, and `readdirSync`
// makes an object for each name. Node's binding gives plain arrays. It is not public, so it is used only after it has
// given the same answers as the public functions, which are otherwise used in its place.
import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { DIR, FILE } from '../../store/snapshot/block.ts';
import { isAscii } from '../../store/snapshot/fold.ts';

/** Positions in the result of `lstat` and `stat`. Each time is whole seconds, and then nanoseconds. */
export const DEVICE = 0;
export const MODE = 1;
export const LINKS = 2;
export const INODE = 7;
export const SIZE = 8;
export const BLOCKS = 9;
export const MTIME = 12;
export const CTIME = 14;
export const BIRTH = 16;

/** Valid only until the next stat of any kind. */
export type RawStats = ArrayLike<number>;

/** Names in byte order, and for each an index into `TYPES`, or UNKNOWN where the file system does not say. */
export interface FolderListing {
  names: string[];
  types: number[];
}

export const UNKNOWN = -1;

type Path = string | Buffer;
type Stat = (path: Path, bigint: false, request: undefined, throwIfNoEntry: true) => RawStats;
interface Binding {
  lstat: Stat;
  readdir<Name>(path: Path, encoding: 'utf8' | 'buffer', withTypes: true): [Name[], number[]];
}

const HUGE_FOLDER = 4 << 20;
/** For each value of a mode's four format bits, an index into `TYPES`. */
const TYPE_OF_FORMAT = [0, 3, 6, 0, 1, 0, 5, 0, 0, 0, 2, 0, 4, 0, 0, 0];
const binding = process.env.ALCOVE_PLAIN_FS ? undefined : trustedBinding();

export function typeOfMode(mode: number): number {
  return TYPE_OF_FORMAT[(mode >> 12) & 15]!;
}

export function lstat(path: string): RawStats {
  const stats = binding?.lstat(fsPath(path), false, undefined, true);
  // The binding turns a time before 1970 into a huge one.
  return stats && stats[MTIME]! < 2 ** 53 ? stats : rawStatsOf(fs.lstatSync(fsPath(path), { bigint: true }));
}

export function stat(path: string): RawStats {
  return rawStatsOf(fs.statSync(fsPath(path), { bigint: true }));
}

/** `size` is the folder's own size from `stat`, which shows whether it is huge. */
export function listFolder(path: string, size = 0): FolderListing {
  const streamed = size > HUGE_FOLDER && listHuge(path);
  if (streamed) return streamed;
  if (!binding) {
    const names = fs.readdirSync(fsPath(path), 'buffer').sort((a, b) => a.compare(b));
    return { names: names.map((name) => fromBytes(name)), types: names.map(() => UNKNOWN) };
  }
  // libuv sorts the names, and numbers the types as `TYPES` does, but from 1 and with the two devices swapped.
  let [names, types] = binding.readdir<string>(fsPath(path), 'utf8', true);
  if (names.some((name) => name.includes('\ufffd'))) {
    // A name is not UTF-8, so the folder is read again as bytes.
    const [bytes, typesNow] = binding.readdir<Buffer>(fsPath(path), 'buffer', true);
    names = bytes.map((name) => fromBytes(name));
    types = typesNow;
  }
  for (let at = 0; at < types.length; at++) types[at] = types[at]! < 6 ? types[at]! - 1 : 12 - types[at]!;
  return { names, types };
}

/** Slower than reading all names in one call, but needs half the memory. Undefined if it fails. */
function listHuge(path: string): FolderListing | undefined {
  // As Latin-1, names sort by their bytes.
  const folder = fs.opendirSync(fsPath(path), { encoding: 'latin1', bufferSize: 1024 });
  const names: string[] = [];
  const others = new Map<string, number>();
  try {
    for (let entry = folder.readSync(); entry; entry = folder.readSync()) {
      names.push(entry.name);
      if (!entry.isFile()) others.set(entry.name, entry.isDirectory() ? DIR : UNKNOWN);
    }
  } catch {
    // Where a type is unknown, Node looks it up under the wrong spelling.
    return undefined;
  } finally {
    folder.closeSync();
  }
  const types = names.sort().map((name) => others.get(name) ?? FILE);
  names.forEach((name, at) => {
    if (!isAscii(name)) names[at] = fromBytes(Buffer.from(name, 'latin1'));
  });
  return { names, types };
}

function rawStatsOf(stats: fs.BigIntStats): number[] {
  const { dev, mode, nlink, uid, gid, rdev, blksize, ino, size, blocks } = stats;
  const times = [stats.atimeNs, stats.mtimeNs, stats.ctimeNs, stats.birthtimeNs].flatMap((time) => {
    const rest = ((time % 1_000_000_000n) + 1_000_000_000n) % 1_000_000_000n;
    return [(time - rest) / 1_000_000_000n, rest];
  });
  return [dev, mode, nlink, uid, gid, rdev, blksize, ino, size, blocks, ...times].map(Number);
}

function trustedBinding(): Binding | undefined {
  // A native function that is given the wrong arguments aborts, so versions that are not known are not tried.
  if (!/^2[0-4]\./.test(process.versions.node)) return undefined;
  try {
    const found = (process as unknown as { binding(name: string): Binding }).binding('fs');
    const stats = Array.from(found.lstat(process.execPath, false, undefined, true)).slice(0, BIRTH + 2);
    const [names] = found.readdir<string>('/', 'utf8', true);
    const expected = [rawStatsOf(fs.lstatSync(process.execPath, { bigint: true })), fs.readdirSync('/').sort()];
    return isDeepStrictEqual([stats, names], expected) ? found : undefined;
  } catch {
    return undefined;
  }
}
