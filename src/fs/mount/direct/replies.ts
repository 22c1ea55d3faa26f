// Replies and notifications as the kernel takes them. The layouts are those of linux/fuse.h.
import type { Attributes, Space } from '../../views/view.ts';
import { blockSizeOf, MOUNTER, TYPE_BITS } from '../attributes.ts';
import { MAX_TRANSFER } from './requests.ts';

/** Every reply starts with room for its header, which `Connection` fills in. */
export const REPLY_HEADER_BYTES = 16;
export const ENTRY_BYTES = 128;

/** Shared, since a header is filled in only as it is sent. */
const EMPTY_REPLY = Buffer.alloc(REPLY_HEADER_BYTES);

const WORD = 2 ** 32;
const BILLION = 1_000_000_000n;
const BLOCK_BYTES = 4096;

/** A node, as a lookup or a listing hands it to the kernel. */
export interface Entry {
  node: number;
  ino: number;
  attributes: Attributes;
  /** For how long the kernel may keep the name and the attributes. */
  cacheSeconds: number;
}

/** How a file was opened. */
export interface Opening {
  handle: number;
  /** For a real file, whose handle is its descriptor. The addon then reads and writes it. */
  lane?: number;
  /** The view has nothing to do when a descriptor is closed, so the addon may answer that too. */
  hasPlainClose?: boolean;
  keepsCache?: boolean;
  /** For passthrough. */
  backingId?: number;
}

export interface Agreement {
  minor: number;
  maxReadahead: number;
  flags: number;
  moreFlags: number;
  maxStackDepth: number;
}

export function newReply(bodyBytes = 0): Buffer {
  return bodyBytes === 0 ? EMPTY_REPLY : Buffer.allocUnsafe(REPLY_HEADER_BYTES + bodyBytes).fill(0);
}

export function bytesReply(body: Buffer): Buffer {
  return Buffer.concat([newReply(), body]);
}

/** For a count of bytes written, and for the size of an extended attribute. */
export function countReply(count: number): Buffer {
  const reply = newReply(8);
  put32(reply, REPLY_HEADER_BYTES, count);
  return reply;
}

export function entryReply(entry: Entry): Buffer {
  const reply = newReply(ENTRY_BYTES);
  putEntry(reply, REPLY_HEADER_BYTES, entry);
  return reply;
}

export function attributesReply({ ino, attributes, cacheSeconds }: Entry): Buffer {
  const reply = newReply(104);
  putDuration(reply, REPLY_HEADER_BYTES, REPLY_HEADER_BYTES + 8, cacheSeconds);
  putAttributes(reply, REPLY_HEADER_BYTES + 16, ino, attributes);
  return reply;
}

const KEEP_CACHE = 2;
const PASSTHROUGH = 128;
/** As in native/real-files.c. */
const PLAIN_CLOSE = 1 << 31;

export function openReply({ handle, lane = 0, hasPlainClose, keepsCache, backingId }: Opening): Buffer {
  const reply = newReply(16);
  const at = REPLY_HEADER_BYTES;
  put32(reply, at, handle);
  put32(reply, at + 4, hasPlainClose ? lane | PLAIN_CLOSE : lane);
  if (backingId !== undefined) {
    put32(reply, at + 8, PASSTHROUGH);
    put32(reply, at + 12, backingId);
  } else if (keepsCache) {
    put32(reply, at + 8, KEEP_CACHE);
  }
  return reply;
}

/** `entry` is from `entryReply`. */
export function createReply(entry: Buffer, opening: Opening): Buffer {
  return Buffer.concat([entry, openReply(opening).subarray(REPLY_HEADER_BYTES)]);
}

export function spaceReply({ total, free, files = 0, freeFiles = 0 }: Space): Buffer {
  const reply = newReply(80);
  const counts = [total / BLOCK_BYTES, free / BLOCK_BYTES, free / BLOCK_BYTES, files, freeFiles];
  counts.forEach((count, index) => put64(reply, REPLY_HEADER_BYTES + 8 * index, Math.floor(count)));
  put32(reply, REPLY_HEADER_BYTES + 40, BLOCK_BYTES);
  // The longest name.
  put32(reply, REPLY_HEADER_BYTES + 44, 255);
  put32(reply, REPLY_HEADER_BYTES + 48, BLOCK_BYTES);
  return reply;
}

export function lockReply(type: number, start: bigint, end: bigint, pid: number): Buffer {
  const reply = newReply(24);
  reply.writeBigInt64LE(start, REPLY_HEADER_BYTES);
  reply.writeBigInt64LE(end, REPLY_HEADER_BYTES + 8);
  put32(reply, REPLY_HEADER_BYTES + 16, type);
  put32(reply, REPLY_HEADER_BYTES + 20, pid);
  return reply;
}

/** Reads that wait on a share count against this limit. With the kernel's own 12, they would hold up every other file. */
const MAX_BACKGROUND_REQUESTS = 4096;

export function initReply({ minor, maxReadahead, flags, moreFlags, maxStackDepth }: Agreement): Buffer {
  const reply = newReply(64);
  const body = reply.subarray(REPLY_HEADER_BYTES);
  put32(body, 0, 7);
  put32(body, 4, minor);
  put32(body, 8, maxReadahead);
  put32(body, 12, flags);
  body.writeUInt16LE(MAX_BACKGROUND_REQUESTS, 16);
  body.writeUInt16LE(MAX_BACKGROUND_REQUESTS, 18);
  put32(body, 20, MAX_TRANSFER);
  // Times are exact to 1 ns.
  put32(body, 24, 1);
  // The most pages in a request. Their size is 4 KiB on most machines, and `max_read` bounds them on the others.
  body.writeUInt16LE(MAX_TRANSFER / 4096, 28);
  put32(body, 32, moreFlags);
  put32(body, 36, maxStackDepth);
  return reply;
}

const NOTIFY_INVALIDATE_INODE = 2;
const NOTIFY_NEW_EPOCH = 8;

/** Makes the kernel drop a node's attributes, and with `contents` its pages or its listing too. */
export function invalidation(node: number, { contents }: { contents: boolean }): Buffer {
  const message = notification(NOTIFY_INVALIDATE_INODE, 24);
  put64(message, REPLY_HEADER_BYTES, node);
  put64(message, REPLY_HEADER_BYTES + 8, contents ? 0 : -1);
  return message;
}

/** Makes the kernel look every name up again. Linux before 6.16 refuses it. */
export function newEpoch(): Buffer {
  return notification(NOTIFY_NEW_EPOCH, 0);
}

function notification(code: number, bodyBytes: number): Buffer {
  const message = Buffer.allocUnsafe(REPLY_HEADER_BYTES + bodyBytes).fill(0);
  put32(message, 0, message.length);
  put32(message, 4, code);
  return message;
}

/** The bytes must be zero beforehand. */
export function putEntry(bytes: Buffer, at: number, { node, ino, attributes, cacheSeconds }: Entry): void {
  put64(bytes, at, node);
  putDuration(bytes, at + 16, at + 32, cacheSeconds);
  putDuration(bytes, at + 24, at + 36, cacheSeconds);
  putAttributes(bytes, at + 40, ino, attributes);
}

function putAttributes(bytes: Buffer, at: number, ino: number, attributes: Attributes): void {
  const { type, mode, size, mtime } = attributes;
  // The kernel would mark the inode as bad for good.
  if (!(size >= 0)) throw new TypeError(`the view gave ${size} as a size`);
  put64(bytes, at, ino);
  put64(bytes, at + 8, size);
  put64(bytes, at + 16, attributes.blocks ?? Math.ceil(size / 512));
  putTime(bytes, at + 24, at + 48, attributes.atime ?? mtime);
  putTime(bytes, at + 32, at + 52, mtime);
  putTime(bytes, at + 40, at + 56, attributes.ctime ?? mtime);
  put32(bytes, at + 60, TYPE_BITS[type] | (mode & 0o7777));
  // For a folder, 1 tells `find` that the count of its sub-folders is unknown.
  put32(bytes, at + 64, attributes.nlink ?? 1);
  put32(bytes, at + 68, attributes.uid ?? MOUNTER.uid);
  put32(bytes, at + 72, attributes.gid ?? MOUNTER.gid);
  put32(bytes, at + 80, blockSizeOf(type));
}

/** A file's three times are often the same, and dividing a bigint is the dearest part of a listing. */
const lastSplit = { time: 0n, seconds: 0, nanoseconds: 0 };

function putTime(bytes: Buffer, secondsAt: number, nanosecondsAt: number, time: bigint): void {
  if (time !== lastSplit.time) {
    const rest = Number(time % BILLION);
    lastSplit.seconds = Number(time / BILLION) - (rest < 0 ? 1 : 0);
    lastSplit.nanoseconds = rest < 0 ? rest + 1e9 : rest;
    lastSplit.time = time;
  }
  put64(bytes, secondsAt, lastSplit.seconds);
  put32(bytes, nanosecondsAt, lastSplit.nanoseconds);
}

function putDuration(bytes: Buffer, secondsAt: number, nanosecondsAt: number, seconds: number): void {
  put32(bytes, secondsAt, seconds);
  put32(bytes, nanosecondsAt, (seconds % 1) * 1e9);
}

/** Buffer's own methods check their arguments, which would double the cost of a listing. */
export function put32(bytes: Buffer, at: number, value: number): void {
  const word = value | 0;
  bytes[at] = word;
  bytes[at + 1] = word >> 8;
  bytes[at + 2] = word >> 16;
  bytes[at + 3] = word >> 24;
}

export function put64(bytes: Buffer, at: number, value: number): void {
  put32(bytes, at, value);
  put32(bytes, at + 4, Math.floor(value / WORD));
}
