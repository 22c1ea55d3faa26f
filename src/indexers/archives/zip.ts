import type { FileHandle } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import { AlcoveError } from '../../base/error.ts';
import type { TextEncoding } from '../../formats/encodings.ts';
import type { RawMember } from './member-tree.ts';
import { findDirectory, type ZipRecord, zipRecords } from './zip-directory.ts';
import { nameOf, type NameReading, needsCodePage, readingOfNames, UNIX } from './zip-names.ts';

const WINDOW = 256 * 1024;
const STORED = 0;
const DEFLATED = 8;
const ENCRYPTED_FLAG = 1;
const UNIX_TIME_FIELD = 0x5455;
const NTFS_TIME_FIELD = 0x000a;
const SECONDS_FROM_1601_TO_1970 = 11_644_473_600;

export interface ZipMember extends RawMember {
  size: number;
  /** Where its local header starts. */
  offset: number;
  method: number;
  compressedSize: number;
  crc32: number;
  /** A password hides its contents, but not its name, size or time. */
  isEncrypted: boolean;
}

export interface ZipOptions {
  /** The code page of the names that are not UTF-8. Without it, one is guessed. */
  encoding?: TextEncoding;
  /** Is told if that guess is in doubt. */
  warn?(text: string): void;
  /** Accept the last volume of a split zip, whose members can be listed but not read. */
  acceptSplit?: boolean;
}

/** The members in the zip's own order, with their names as written: see `containedPath`. Throws if it is damaged. */
export async function* zipMembers(file: FileHandle, options: ZipOptions = {}): AsyncGenerator<ZipMember> {
  const directory = await findDirectory(file);
  if (directory.isSplit && !options.acceptSplit) throw new AlcoveError('refused', 'it is split into volumes');
  let reading: NameReading | undefined;
  for await (const record of zipRecords(file, directory)) {
    if (!reading && needsCodePage(record)) {
      reading = await readingOfNames(zipRecords(file, directory), options.encoding);
      if (reading.doubt) options.warn?.(reading.doubt);
    }
    const mode = record.host === UNIX ? record.attributes >>> 16 : 0;
    const path = nameOf(record, reading ?? {}, options.encoding !== undefined);
    const { size, offset, method, compressedSize, crc32 } = record;
    const type = typeOf(path, mode);
    const mtime = mtimeOf(record);
    const isEncrypted = (record.flags & ENCRYPTED_FLAG) !== 0;
    yield { path, type, size, mode: mode || undefined, mtime, offset, method, compressedSize, crc32, isEncrypted };
  }
}

/** An extra field has the time in UTC. Without one there is only the DOS time, which is local. */
function mtimeOf({ extras, dosDate, dosTime }: ZipRecord): number {
  for (const [id, field] of extras) {
    const hasUnixTime = id === UNIX_TIME_FIELD && field.length >= 5 && (field.readUInt8(0) & 1) === 1;
    if (hasUnixTime) return field.readInt32LE(1);
    const hasNtfsTime = id === NTFS_TIME_FIELD && field.length === 32 && field.readUInt16LE(4) === 1;
    if (hasNtfsTime) return Number(field.readBigInt64LE(8) / 10_000n) / 1000 - SECONDS_FROM_1601_TO_1970;
  }
  const [year, month, day] = [(dosDate >> 9) + 1980, (dosDate >> 5) & 15, dosDate & 31];
  const [hour, minute, second] = [dosTime >> 11, (dosTime >> 5) & 63, (dosTime & 31) * 2];
  return new Date(year, month - 1, day, hour, minute, second).getTime() / 1000;
}

function typeOf(path: string, mode: number): ZipMember['type'] {
  const format = mode & 0o170000;
  if (path.endsWith('/') || format === 0o040000) return 'dir';
  return format === 0o120000 ? 'link' : 'file';
}

/** Where a member's data starts. A stored member (`method` 0) can be read from there directly. */
export async function zipDataStart(file: FileHandle, member: ZipMember): Promise<number> {
  const { buffer } = await file.read(Buffer.alloc(30), 0, 30, member.offset);
  if (buffer.readUInt32LE(0) !== 0x04034b50) throw new AlcoveError('damaged', `${member.path} has no header`);
  return member.offset + 30 + buffer.readUInt16LE(26) + buffer.readUInt16LE(28);
}

/** A member's contents. `file` stays open. */
export async function zipContents(file: FileHandle, member: ZipMember): Promise<Readable> {
  if (member.isEncrypted) throw new AlcoveError('refused', `${member.path} has a password`);
  if (member.method !== STORED && member.method !== DEFLATED) {
    throw new AlcoveError('refused', `${member.path} is packed by method ${member.method}, and only deflate is read`);
  }
  const packed = Readable.from(range(file, await zipDataStart(file, member), member.compressedSize));
  return member.method === STORED ? packed : pipeline(packed, createInflateRaw(), () => undefined);
}

async function* range(file: FileHandle, start: number, length: number): AsyncGenerator<Buffer> {
  for (let done = 0; done < length;) {
    const buffer = Buffer.allocUnsafe(Math.min(WINDOW, length - done));
    const { bytesRead } = await file.read(buffer, 0, buffer.length, start + done);
    if (bytesRead === 0) throw new AlcoveError('damaged', 'it is cut off');
    done += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
