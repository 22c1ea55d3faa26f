// How values cross between fuse-native's C and JavaScript.
import type { EntryType } from '../../../store/snapshot/entry.ts';
import type { Attributes, Space } from '../../views/view.ts';
import { blockSizeOf, IS_32_BIT, MOUNTER, TYPE_BITS, UNKNOWN_INODE } from '../attributes.ts';
import type { FuseRequest } from './addon.ts';
import { refusal } from '../errno.ts';
import { shownName } from '../names.ts';

export interface NumberedAttributes extends Attributes {
  /** The addon takes 32 bits. */
  ino: number;
}

const WORD = 2 ** 32;
const STAT_WORDS = 21;
const LAST_SECOND = IS_32_BIT ? 2 ** 31 - 1 : Number.MAX_SAFE_INTEGER;
/** Where the addon's request keeps its two times, on 64-bit machines. */
const TIMES_AT = 104;

const packed = new Uint32Array(STAT_WORDS);

/** For replies to `stat` that carry an error, and must still carry an array. */
export const NO_ATTRIBUTES = new Uint32Array(STAT_WORDS);

/** What a listing says of a name's type. Shared, since a folder may hold a million names. */
export const LISTED_TYPES = Object.fromEntries(
  Object.entries(TYPE_BITS).map(([type, bits]) => [type, NO_ATTRIBUTES.with(0, bits).with(7, UNKNOWN_INODE)]),
) as Record<EntryType, Uint32Array>;

export function joinWords(low: number, high: number): number {
  return low + high * WORD;
}

function putWords(at: number, value: number): void {
  packed[at] = value;
  packed[at + 1] = Math.floor(value / WORD);
}

/** The array is reused: reply with it at once. */
export function packAttributes(attributes: NumberedAttributes): Uint32Array {
  const { type, mode, size, mtime } = attributes;
  packed[0] = TYPE_BITS[type] | (mode & 0o7777);
  packed[1] = attributes.uid ?? MOUNTER.uid;
  packed[2] = attributes.gid ?? MOUNTER.gid;
  putWords(3, size);
  // For a folder, 1 tells `find` that the count of its sub-folders is unknown.
  packed[6] = attributes.nlink ?? 1;
  packed[7] = attributes.ino;
  packed[9] = blockSizeOf(type);
  putWords(10, attributes.blocks ?? Math.ceil(size / 512));
  putTime(0, attributes.atime ?? mtime);
  putTime(1, mtime);
  putTime(2, attributes.ctime ?? mtime);
  return packed;
}

/** The addon takes milliseconds, from 1970 on. */
function putTime(index: number, time: bigint): void {
  putWords(12 + 2 * index, Math.min(Math.max(Number(time / 1_000_000n), 0), LAST_SECOND * 1000));
}

/** Whether a name or a link's target may have lost bytes on its way from C, so that it must not be stored. */
export function isLossy(text: string): boolean {
  return text.includes('\ufffd');
}

export function shownTarget(target: string): string {
  return target.split('/').map(shownName).join('/');
}

/** The addon passes atime twice, but its request holds both times. The atime shows whether they are where we expect. */
export function requestedTimes(request: FuseRequest, low: number, high: number): [atime: bigint, mtime: bigint] {
  if (IS_32_BIT || request.readUInt32LE(TIMES_AT) !== low || request.readUInt32LE(TIMES_AT + 4) !== high) {
    throw refusal('ENOTSUP');
  }
  return [request.readBigInt64LE(TIMES_AT) * 1_000_000n, request.readBigInt64LE(TIMES_AT + 8) * 1_000_000n];
}

/** The figures for `df`. Counts have 32 bits, so a large disk gets large blocks. */
export function packSpace({ total, free, files = 0, freeFiles = 0 }: Space): Uint32Array {
  let block = 4096;
  while (total / block >= WORD && block < 2 ** 30) block *= 2;
  const [all, unused] = [Math.min(files, WORD - 1), Math.min(freeFiles, WORD - 1)];
  return Uint32Array.of(block, block, total / block, free / block, free / block, all, unused, unused, 0, 0, 255);
}
