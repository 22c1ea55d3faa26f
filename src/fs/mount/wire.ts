// How values cross between C and JavaScript, in the stock addon and in the patched one.
import { fromBytes, toBytes } from '../../base/bytes.ts';
import { timeNow } from '../../base/quantities.ts';
import type { EntryType } from '../../store/snapshot/entry.ts';
import type { Attributes } from '../views/view.ts';
import type { FuseRequest } from './addon.ts';
import { refusal } from './errno.ts';
import { shownName } from './names.ts';

/** A time to set: nanoseconds since 1970, or undefined to leave it as it is. */
export type NewTime = bigint | undefined;

export interface Wire {
  /** A path or a link's target, as C gave it. */
  text(given: string): string;
  /** Whether `text` may have lost bytes, so that it must not be stored. */
  isLossy(text: string): boolean;
  target(target: string): string;
  /** The array is reused: reply with it at once. */
  attributes(attributes: Attributes): Uint32Array;
  times(request: FuseRequest, words: number[]): [atime: NewTime, mtime: NewTime];
}

const TYPE_BITS: Record<EntryType, number> = {
  fifo: 0o010000,
  char: 0o020000,
  dir: 0o040000,
  block: 0o060000,
  file: 0o100000,
  link: 0o120000,
  socket: 0o140000,
};

const WORD = 2 ** 32;
const BILLION = 1_000_000_000n;
const STAT_WORDS = 21;
const IS_32_BIT = process.arch === 'arm' || process.arch === 'ia32';
const LAST_SECOND = IS_32_BIT ? 2 ** 31 - 1 : Number.MAX_SAFE_INTEGER;
const UTIME_NOW = 2 ** 30 - 1;
const UTIME_OMIT = 2 ** 30 - 2;
/** Where the stock addon's request keeps its two times, on 64-bit machines. */
const STOCK_TIMES_AT = 104;

const owner = { uid: process.getuid!(), gid: process.getgid!() };
const packed = new Uint32Array(STAT_WORDS);

/** For replies to `stat` that carry an error, and must still carry an array. */
export const NO_ATTRIBUTES = new Uint32Array(STAT_WORDS);

/** What a listing says of a name's type. Shared, since a folder may hold a million names. */
export const LISTED_TYPES = Object.fromEntries(
  Object.entries(TYPE_BITS).map(([type, bits]) => [type, NO_ATTRIBUTES.with(0, bits)]),
) as Record<EntryType, Uint32Array>;

export function joinWords(low: number, high: number): number {
  return low + high * WORD;
}

function putWords(at: number, value: number): void {
  packed[at] = value;
  packed[at + 1] = Math.floor(value / WORD);
}

function pack(attributes: Attributes, putTime: (index: number, time: bigint) => void): Uint32Array {
  const { type, mode, size, mtime } = attributes;
  packed[0] = TYPE_BITS[type] | (mode & 0o7777);
  packed[1] = attributes.uid ?? owner.uid;
  packed[2] = attributes.gid ?? owner.gid;
  putWords(3, size);
  // For a folder, 1 tells `find` that the count of its sub-folders is unknown.
  packed[6] = attributes.nlink ?? 1;
  // Programs size their reads and writes by this, and each is a round trip.
  packed[9] = type === 'file' ? 128 * 1024 : 4096;
  putWords(10, attributes.blocks ?? Math.ceil(size / 512));
  putTime(0, attributes.atime ?? mtime);
  putTime(1, mtime);
  putTime(2, attributes.ctime ?? mtime);
  return packed;
}

function putMilliseconds(index: number, time: bigint): void {
  putWords(12 + 2 * index, Math.min(Math.max(Number(time / 1_000_000n), 0), LAST_SECOND * 1000));
}

function putNanoseconds(index: number, time: bigint): void {
  const rest = Number(time % BILLION);
  const seconds = Number(time / BILLION) - (rest < 0 ? 1 : 0);
  putWords(12 + 2 * index, Math.min(Math.max(seconds, -LAST_SECOND - 1), LAST_SECOND));
  packed[18 + index] = rest < 0 ? rest + 1e9 : rest;
}

function newTime([low, high, nanoseconds]: number[]): NewTime {
  if (nanoseconds === UTIME_OMIT) return undefined;
  if (nanoseconds === UTIME_NOW) return timeNow();
  return BigInt.asIntN(64, (BigInt(high!) << 32n) + BigInt(low!)) * BILLION + BigInt(nanoseconds!);
}

export const STOCK_WIRE: Wire = {
  text: (given) => given,
  isLossy: (text) => text.includes('\ufffd'),
  target: (target) => target.split('/').map(shownName).join('/'),
  attributes: (attributes) => pack(attributes, putMilliseconds),
  // The addon passes atime twice, but its request holds both. The atime shows whether they are where we expect.
  times(request, [low, high]) {
    const at = STOCK_TIMES_AT;
    if (IS_32_BIT || request.readUInt32LE(at) !== low || request.readUInt32LE(at + 4) !== high)
      throw refusal('ENOTSUP');
    return [request.readBigInt64LE(at) * 1_000_000n, request.readBigInt64LE(at + 8) * 1_000_000n];
  },
};

/** Text crosses as Latin-1, a character for each byte. */
export const PATCHED_WIRE: Wire = {
  text: (given) => (/[\x80-\xff]/.test(given) ? fromBytes(Buffer.from(given, 'latin1')) : given),
  isLossy: () => false,
  target: (target) => toBytes(target).toString('latin1'),
  attributes: (attributes) => pack(attributes, putNanoseconds),
  times: (_request, words) => [newTime(words), newTime(words.slice(3))],
};

/** The figures for `df`. Counts have 32 bits, so a large disk gets large blocks. */
export function packSpace({ total, free }: { total: number; free: number }): Uint32Array {
  let block = 4096;
  while (total / block >= WORD && block < 2 ** 30) block *= 2;
  return Uint32Array.of(block, block, total / block, free / block, free / block, 0, 0, 0, 0, 0, 255);
}
