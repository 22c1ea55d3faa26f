// The addon's functions for walks (native/folders.c and native/read-ahead.c), and the records that they give.
import { loadAddon } from '../../base/addon.ts';
import { fromBytes } from '../../base/bytes.ts';

/** Positions among a file's attributes. Each time is whole seconds, and then nanoseconds. */
export const MODE = 0;
export const SIZE = 1;
export const BLOCKS = 2;
export const DEVICE = 3;
export const LINKS = 4;
export const INODE = 5;
export const MTIME = 6;
export const CTIME = 8;
export const BIRTH = 10;
export const STAT_FIELDS = 12;

/** The type of a name for which the file system gives none. */
export const UNKNOWN = -1;

/** Names in byte order, and for each an index into `TYPES`, or UNKNOWN. */
export interface FolderListing {
  names: string[];
  types: number[];
}

/** A listing from the addon. */
export interface FolderRecord extends FolderListing {
  /** Shared by all the records of a batch. */
  numbers: Float64Array;
  /** Where in `numbers` the folder's own attributes start. They were read before its names. */
  ownStatsAt: number;
  /** Where those of its first name start, or -1. Subfolders, and names that the addon did not reach, have a mode of 0. */
  statsAt: number;
  /** Where the links among those with attributes point, in order. */
  targets: string[];
}

/** Folders that are being read on another thread. */
export type Batch = { readonly batch: unique symbol };

interface WalkCalls {
  /** Undefined on any failure, and for a link. */
  listFolder(path: string | Buffer, withStats: number): Buffer | undefined;
  /** Fills `stats` as lstat does, or gives a negative errno. */
  statPath(path: string | Buffer, stats: Uint8Array): number;
  /** `paths` has a NUL after each. */
  startReading(paths: Buffer, withStats: number): Batch;
  countUnread(batch: Batch): number;
  /** Reads the folders that no thread has begun, waits for the others, and gives a record for each. */
  finishReading(batch: Batch): Buffer;
}

/** Undefined if the addon was not built. ALCOVE_PLAIN_FS=1 asks to do without it. */
export const walkCalls = process.env.ALCOVE_PLAIN_FS ? undefined : loadAddon<WalkCalls>();

const NUMBER_BYTES = 8;
const HEAD_BYTES = 16;
const NO_TARGETS: string[] = [];

/**
 * Decodes records. One that was not read is undefined. Each has, padded to eight bytes:
 * 1. Four integers: the count of names (or -1), the length of the text, whether the names have attributes, and whether
 *    the text is ASCII.
 * 2. The folder's attributes, and then those of each name if they have any.
 * 3. A byte for the type of each name.
 * 4. The text: the names and then the targets, with a NUL after each.
 */
export function decodeRecords(bytes: Buffer): (FolderRecord | undefined)[] {
  const numbers = new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / NUMBER_BYTES);
  const records: (FolderRecord | undefined)[] = [];
  for (let start = 0; start < bytes.length;) {
    const count = bytes.readInt32LE(start);
    const textLength = bytes.readInt32LE(start + 4);
    const hasStats = bytes[start + 8] === 1;
    const isAscii = bytes[start + 12] === 1;
    const ownStatsAt = (start + HEAD_BYTES) / NUMBER_BYTES;
    const typesAt = (ownStatsAt + STAT_FIELDS * (hasStats ? count + 1 : 1)) * NUMBER_BYTES;
    if (count < 0) {
      records.push(undefined);
      start = typesAt;
      continue;
    }
    const textAt = typesAt + count;
    const textEnd = textAt + textLength;
    const types = new Array<number>(count);
    for (let at = 0; at < count; at++) types[at] = bytes[typesAt + at] === 0xff ? UNKNOWN : bytes[typesAt + at]!;
    const names = count === 0 ? [] : textOf(bytes, textAt, textEnd - 1, isAscii).split('\0');
    const targets = names.length > count ? names.splice(count) : NO_TARGETS;
    records.push({ names, types, numbers, ownStatsAt, statsAt: hasStats ? ownStatsAt + STAT_FIELDS : -1, targets });
    start = Math.ceil(textEnd / NUMBER_BYTES) * NUMBER_BYTES;
  }
  return records;
}

function textOf(bytes: Buffer, start: number, end: number, isAscii: boolean): string {
  return isAscii ? bytes.toString('latin1', start, end) : fromBytes(bytes, start, end);
}
