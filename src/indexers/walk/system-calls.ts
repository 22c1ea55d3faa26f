// The system calls of a walk. `fs.lstatSync` spends longer on its Stats object than the kernel spends on the call, and
// `readdirSync` makes an object for each name, so the addon makes them. `node:fs` does where there is no addon, and
// after any failure, which it then reports in its own words.
import fs from 'node:fs';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { TYPES } from '../../store/snapshot/block.ts';
import { isAscii } from '../../store/snapshot/fold.ts';
import {
  decodeRecords,
  type FolderListing,
  type FolderRecord,
  STAT_FIELDS,
  UNKNOWN,
  walkCalls,
} from './native-calls.ts';

export {
  BIRTH,
  BLOCKS,
  CTIME,
  DEVICE,
  type FolderListing,
  INODE,
  LINKS,
  MODE,
  MTIME,
  SIZE,
  UNKNOWN,
} from './native-calls.ts';

/** Valid only until the next stat of any kind. */
export type RawStats = Float64Array;

/** For each value of a mode's four format bits, an index into `TYPES`. */
const TYPE_OF_FORMAT = [0, 3, 6, 0, 1, 0, 5, 0, 0, 0, 2, 0, 4, 0, 0, 0];
const NS_PER_SECOND = 1_000_000_000n;

const latestStats = new Float64Array(STAT_FIELDS);
const latestStatsBytes = new Uint8Array(latestStats.buffer);

export function typeOfMode(mode: number): number {
  return TYPE_OF_FORMAT[(mode >> 12) & 15]!;
}

export function lstat(path: string): RawStats {
  if (walkCalls?.statPath(fsPath(path), latestStatsBytes) === 0) return latestStats;
  return rawStatsOf(fs.lstatSync(fsPath(path), { bigint: true }));
}

export function stat(path: string): RawStats {
  return rawStatsOf(fs.statSync(fsPath(path), { bigint: true }));
}

export function listFolder(path: string): FolderListing {
  return readRecord(path, { withStats: false }) ?? listWithNode(path);
}

/** Undefined without the addon, and on any failure. */
export function readRecord(path: string, { withStats }: { withStats: boolean }): FolderRecord | undefined {
  const bytes = walkCalls?.listFolder(fsPath(path), Number(withStats));
  return bytes && decodeRecords(bytes)[0];
}

export function listWithNode(path: string): FolderListing {
  try {
    return listWithTypes(path);
  } catch {
    // Where the file system gives no type, Node looks it up, and fails if the name is not ASCII or has just gone.
    const names = fs.readdirSync(fsPath(path), 'buffer').sort((a, b) => a.compare(b));
    return { names: names.map((name) => fromBytes(name)), types: names.map(() => UNKNOWN) };
  }
}

/** Reads a few entries at a time, since an object for each name of a huge folder would double the memory. */
function listWithTypes(path: string): FolderListing {
  // As Latin-1, names sort by their bytes.
  const folder = fs.opendirSync(fsPath(path), { encoding: 'latin1', bufferSize: 1024 });
  const names: string[] = [];
  const notFiles = new Map<string, number>();
  try {
    for (let entry = folder.readSync(); entry; entry = folder.readSync()) {
      names.push(entry.name);
      if (!entry.isFile()) notFiles.set(entry.name, TYPES.indexOf(typeOfOther(entry)));
    }
  } finally {
    folder.closeSync();
  }
  names.sort();
  const types = names.map((name) => notFiles.get(name) ?? TYPES.indexOf('file'));
  names.forEach((name, at) => {
    if (!isAscii(name)) names[at] = fromBytes(Buffer.from(name, 'latin1'));
  });
  return { names, types };
}

function typeOfOther(entry: fs.Dirent): (typeof TYPES)[number] {
  if (entry.isDirectory()) return 'dir';
  if (entry.isSymbolicLink()) return 'link';
  if (entry.isFIFO()) return 'fifo';
  if (entry.isSocket()) return 'socket';
  return entry.isBlockDevice() ? 'block' : 'char';
}

function rawStatsOf(stats: fs.BigIntStats): RawStats {
  const { mode, size, blocks, dev, nlink, ino } = stats;
  const times = [stats.mtimeNs, stats.ctimeNs, stats.birthtimeNs].flatMap((time) => {
    const rest = ((time % NS_PER_SECOND) + NS_PER_SECOND) % NS_PER_SECOND;
    return [(time - rest) / NS_PER_SECOND, rest];
  });
  latestStats.set([mode, size, blocks, dev, nlink, ino, ...times].map(Number));
  return latestStats;
}
