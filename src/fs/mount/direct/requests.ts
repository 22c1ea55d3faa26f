// The kernel's requests as plain data. The layouts are those of linux/fuse.h, which are the same on every processor.
import { fromBytes } from '../../../base/bytes.ts';
import { joinTime } from '../../../base/quantities.ts';
import type { Caller } from '../../views/view.ts';
import { refuse } from '../errno.ts';

export interface Request extends Caller {
  /** What the reply must quote. */
  unique: bigint;
  /** The id of the node that it is about. */
  node: number;
  operation: Operation;
}

export type NewTime = bigint | 'now' | undefined;

/** A lock on the bytes from `start` to `end`, or a `flock` on the whole file. */
export interface LockRequest {
  handle: number;
  owner: bigint;
  start: bigint;
  end: bigint;
  /** F_RDLCK, F_WRLCK or F_UNLCK. */
  type: number;
  isFlock: boolean;
}

export interface AttributeChanges {
  handle?: number;
  mode?: number;
  uid?: number;
  gid?: number;
  size?: number;
  atime: NewTime;
  mtime: NewTime;
}

/** Names are as the mount shows them. The name of an extended attribute is bytes that end with NUL. */
export type Operation =
  | { kind: 'init'; major: number; minor: number; maxReadahead: number; flags: number; moreFlags: number }
  | { kind: 'forget'; forgotten: { node: number; lookups: number }[] }
  | { kind: 'interrupt'; unique: bigint }
  | { kind: 'getattr' | 'access' | 'readlink' | 'statfs' | 'opendir' | 'mknod' | 'destroy' | 'unsupported' }
  | { kind: 'lookup' | 'unlink' | 'rmdir'; name: string }
  | ({ kind: 'setattr' } & AttributeChanges)
  | { kind: 'symlink'; name: string; target: string }
  | { kind: 'mkdir'; name: string; mode: number }
  | { kind: 'create'; name: string; mode: number }
  | { kind: 'rename'; name: string; newFolder: number; newName: string }
  | { kind: 'link'; name: string; source: number }
  | { kind: 'open'; flags: number }
  | { kind: 'read'; handle: number; offset: number; size: number }
  | { kind: 'readdir'; handle: number; offset: number; size: number; withAttributes: boolean }
  | { kind: 'write'; handle: number; offset: number; data: Buffer }
  | { kind: 'release' | 'releasedir'; handle: number }
  | { kind: 'fsync'; handle: number; dataOnly: boolean }
  | { kind: 'flush'; handle: number; owner: bigint }
  | { kind: 'fallocate'; handle: number; offset: bigint; length: bigint; mode: number }
  | ({ kind: 'getlk' } & LockRequest)
  | ({ kind: 'setlk'; waits: boolean } & LockRequest)
  | { kind: 'getxattr'; attribute: Buffer; size: number }
  | { kind: 'listxattr'; size: number }
  | { kind: 'setxattr'; attribute: Buffer; value: Buffer; flags: number }
  | { kind: 'removexattr'; attribute: Buffer };

export const HEADER_BYTES = 40;
/** The most that one request reads or writes. */
export const MAX_TRANSFER = 128 * 1024;

/** Reads the fields that follow a request's header. One that lies past its end is refused. */
class Fields {
  readonly #bytes: Buffer;
  readonly #end: number;
  /** Where the last name that was read has ended. */
  afterName = 0;

  constructor(bytes: Buffer, end: number) {
    this.#bytes = bytes;
    this.#end = end;
  }

  u32(at: number): number {
    return this.#bytes.readUInt32LE(this.#place(at, 4));
  }

  /** For sizes, offsets and ids. One that a number can't hold exactly is refused, and not rounded. */
  u64(at: number): number {
    const value = this.u32(at) + this.u32(at + 4) * 2 ** 32;
    return Number.isSafeInteger(value) ? value : refuse('EFBIG');
  }

  big(at: number): bigint {
    return this.#bytes.readBigInt64LE(this.#place(at, 8));
  }

  /** How many bytes are asked for. */
  size(at: number): number {
    const size = this.u32(at);
    return size <= MAX_TRANSFER ? size : refuse('EINVAL');
  }

  has(at: number): boolean {
    return HEADER_BYTES + at < this.#end;
  }

  text(at: number): string {
    this.#findEnd(at);
    return fromBytes(this.#bytes, HEADER_BYTES + at, HEADER_BYTES + this.afterName - 1);
  }

  /** One name in a folder. A view joins it to a path, so it must not lead anywhere else. */
  name(at: number): string {
    const name = this.text(at);
    return name === '' || name === '.' || name === '..' || name.includes('/') ? refuse('EINVAL') : name;
  }

  attribute(at: number): Buffer {
    this.#findEnd(at);
    return this.copy(at, this.afterName - at);
  }

  /** A copy, since the next request overwrites this one. */
  copy(at: number, length: number): Buffer {
    const start = this.#place(at, length);
    return Buffer.from(this.#bytes.subarray(start, start + length));
  }

  #findEnd(at: number): void {
    const end = this.#bytes.indexOf(0, this.#place(at, 1));
    if (end < 0 || end >= this.#end) refuse('EINVAL');
    this.afterName = end + 1 - HEADER_BYTES;
  }

  #place(at: number, length: number): number {
    return HEADER_BYTES + at + length <= this.#end ? HEADER_BYTES + at : refuse('EINVAL');
  }
}

/** By opcode. The upper half of a handle is for the addon, so only the lower half is read. */
const DECODERS: Record<number, ((fields: Fields, node: number) => Operation) | undefined> = {
  1: (fields) => ({ kind: 'lookup', name: fields.name(0) }),
  2: (fields, node) => ({ kind: 'forget', forgotten: [{ node, lookups: fields.u64(0) }] }),
  3: () => ({ kind: 'getattr' }),
  4: decodeSetattr,
  5: () => ({ kind: 'readlink' }),
  6: (fields) => ({ kind: 'symlink', name: fields.name(0), target: fields.text(fields.afterName) }),
  8: () => ({ kind: 'mknod' }),
  9: (fields) => ({ kind: 'mkdir', mode: fields.u32(0) & 0o7777, name: fields.name(8) }),
  10: (fields) => ({ kind: 'unlink', name: fields.name(0) }),
  11: (fields) => ({ kind: 'rmdir', name: fields.name(0) }),
  12: (fields) => ({
    kind: 'rename',
    newFolder: fields.u64(0),
    name: fields.name(8),
    newName: fields.name(fields.afterName),
  }),
  13: (fields) => ({ kind: 'link', source: fields.u64(0), name: fields.name(8) }),
  14: (fields) => ({ kind: 'open', flags: fields.u32(0) }),
  15: (fields) => ({ kind: 'read', handle: fields.u32(0), offset: fields.u64(8), size: fields.size(16) }),
  16: (fields) => ({
    kind: 'write',
    handle: fields.u32(0),
    offset: fields.u64(8),
    data: fields.copy(40, fields.size(16)),
  }),
  17: () => ({ kind: 'statfs' }),
  18: (fields) => ({ kind: 'release', handle: fields.u32(0) }),
  20: (fields) => ({ kind: 'fsync', handle: fields.u32(0), dataOnly: (fields.u32(8) & 1) !== 0 }),
  21: (fields) => ({
    kind: 'setxattr',
    flags: fields.u32(4),
    attribute: fields.attribute(8),
    value: fields.copy(fields.afterName, fields.u32(0)),
  }),
  22: (fields) => ({ kind: 'getxattr', size: fields.u32(0), attribute: fields.attribute(8) }),
  23: (fields) => ({ kind: 'listxattr', size: fields.u32(0) }),
  24: (fields) => ({ kind: 'removexattr', attribute: fields.attribute(0) }),
  25: (fields) => ({ kind: 'flush', handle: fields.u32(0), owner: fields.big(16) }),
  26: (fields) => ({
    kind: 'init',
    major: fields.u32(0),
    minor: fields.u32(4),
    maxReadahead: fields.u32(8),
    flags: fields.u32(12),
    moreFlags: fields.has(16) ? fields.u32(16) : 0,
  }),
  27: () => ({ kind: 'opendir' }),
  28: (fields) => decodeReaddir(fields, false),
  29: (fields) => ({ kind: 'releasedir', handle: fields.u32(0) }),
  31: (fields) => ({ kind: 'getlk', ...decodeLock(fields) }),
  32: (fields) => ({ kind: 'setlk', waits: false, ...decodeLock(fields) }),
  33: (fields) => ({ kind: 'setlk', waits: true, ...decodeLock(fields) }),
  34: () => ({ kind: 'access' }),
  35: (fields) => ({ kind: 'create', mode: fields.u32(4) & 0o7777, name: fields.name(16) }),
  36: (fields) => ({ kind: 'interrupt', unique: fields.big(0) }),
  38: () => ({ kind: 'destroy' }),
  42: decodeBatchForget,
  43: (fields) => ({
    kind: 'fallocate',
    handle: fields.u32(0),
    offset: fields.big(8),
    length: fields.big(16),
    mode: fields.u32(24),
  }),
  44: (fields) => decodeReaddir(fields, true),
};

/** The request's `unique`. The first `HEADER_BYTES` must be there. */
export function uniqueOf(bytes: Buffer): bigint {
  return bytes.readBigInt64LE(8);
}

/** Decodes the first `length` bytes, and keeps no reference to them. It throws a refusal if they are not a request. */
export function decodeRequest(bytes: Buffer, length: number): Request {
  if (length < HEADER_BYTES || bytes.readUInt32LE(0) !== length) refuse('EINVAL');
  const node = bytes.readUInt32LE(16) + bytes.readUInt32LE(20) * 2 ** 32;
  const decode = DECODERS[bytes.readUInt32LE(4)];
  return {
    unique: uniqueOf(bytes),
    node,
    uid: bytes.readUInt32LE(24),
    gid: bytes.readUInt32LE(28),
    pid: bytes.readUInt32LE(32),
    operation: decode ? decode(new Fields(bytes, length), node) : { kind: 'unsupported' },
  };
}

/** The bits by which SETATTR says what it sets. */
const SETS = { mode: 1, uid: 2, gid: 4, size: 8, atime: 16, mtime: 32, handle: 64, atimeNow: 128, mtimeNow: 256 };

function decodeSetattr(fields: Fields): Operation {
  const valid = fields.u32(0);
  const time = (set: number, now: number, secondsAt: number, nanosecondsAt: number): NewTime => {
    if (valid & now) return 'now';
    return valid & set ? joinTime(fields.big(secondsAt), fields.u32(nanosecondsAt)) : undefined;
  };
  return {
    kind: 'setattr',
    handle: valid & SETS.handle ? fields.u32(8) : undefined,
    size: valid & SETS.size ? fields.u64(16) : undefined,
    atime: time(SETS.atime, SETS.atimeNow, 32, 56),
    mtime: time(SETS.mtime, SETS.mtimeNow, 40, 60),
    mode: valid & SETS.mode ? fields.u32(68) & 0o7777 : undefined,
    uid: valid & SETS.uid ? fields.u32(76) : undefined,
    gid: valid & SETS.gid ? fields.u32(80) : undefined,
  };
}

function decodeReaddir(fields: Fields, withAttributes: boolean): Operation {
  return {
    kind: 'readdir',
    handle: fields.u32(0),
    offset: fields.u64(8),
    size: Math.min(fields.u32(16), MAX_TRANSFER),
    withAttributes,
  };
}

function decodeLock(fields: Fields): LockRequest {
  return {
    handle: fields.u32(0),
    owner: fields.big(8),
    start: fields.big(16),
    end: fields.big(24),
    type: fields.u32(32),
    isFlock: (fields.u32(40) & 1) !== 0,
  };
}

function decodeBatchForget(fields: Fields): Operation {
  const count = fields.u32(0);
  const forgotten = [];
  for (let index = 0; index < count; index++) {
    forgotten.push({ node: fields.u64(8 + 16 * index), lookups: fields.u64(16 + 16 * index) });
  }
  return { kind: 'forget', forgotten };
}
