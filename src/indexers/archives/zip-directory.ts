// Reads the directory at the end of a zip. The zip libraries refuse files that unzip lists: those with a program in front,
// with padding behind, or with a slightly wrong extra field. They also stop early where the count of members has overflowed.
import type { FileHandle } from 'node:fs/promises';
import { AlcoveError } from '../../base/error.ts';
import { ByteSource } from './byte-source.ts';
import { MAX_MEMBERS, tooManyMembers } from './member-tree.ts';

const END = 'PK\x05\x06';
const END_LENGTH = 22;
const END_64 = 'PK\x06\x06';
const END_64_LENGTH = 56;
const LOCATOR = 'PK\x06\x07';
const LOCATOR_LENGTH = 20;
const RECORD = 'PK\x01\x02';
const RECORD_LENGTH = 46;
const ZIP_64_FIELD = 0x0001;
/** In a field of 32 bits, this says that the value is in a Zip64 field. */
const SEE_ZIP_64 = 0xffffffff;
const WINDOW = 256 * 1024;
/** How far from the file's end the directory's end is looked for. Nearly always the first, short read finds it. */
const TAIL_LENGTHS = [4096, 1024 * 1024];
const MAX_END_RECORDS = 100;

export interface ZipDirectory {
  start: number;
  size: number;
  /** How many members it claims. Old tools let this overflow at 65,536. */
  count: number;
  /** What to add to a member's offset: the length of whatever was put in front of the zip. */
  shift: number;
  /** This is the last volume of several. It lists all members, but holds only some. */
  isSplit: boolean;
}

export interface ZipRecord {
  /** The system that made it: 0 is DOS or Windows, and 3 is Unix. */
  host: number;
  flags: number;
  method: number;
  dosTime: number;
  dosDate: number;
  crc32: number;
  compressedSize: number;
  size: number;
  attributes: number;
  offset: number;
  name: Buffer;
  /** The extra fields, by their ids. */
  extras: Map<number, Buffer>;
}

export async function findDirectory(file: FileHandle): Promise<ZipDirectory> {
  const { size } = await file.stat();
  let tried = 0;
  for (const length of TAIL_LENGTHS) {
    const tailStart = Math.max(0, size - length);
    const tail = await readAt(file, tailStart, size - tailStart);
    // A comment or the padding may hold the signature by chance, so each is checked, from the last one backwards.
    for (let at = tail.length - END_LENGTH; at >= 0 && tried < MAX_END_RECORDS; at--) {
      at = tail.lastIndexOf(END, at, 'latin1');
      if (at < 0) break;
      tried++;
      const directory = await directoryEndingAt(file, tailStart + at, tail.subarray(at));
      if (directory && !(await isStoredMember(file, directory.shift))) return directory;
    }
    if (tailStart === 0) break;
  }
  throw new AlcoveError('damaged', 'it is damaged (cut off, or not a zip)');
}

async function directoryEndingAt(file: FileHandle, position: number, end: Buffer): Promise<ZipDirectory | undefined> {
  const stated = (await zip64End(file, position)) ?? {
    position,
    volume: end.readUInt16LE(4),
    count: end.readUInt16LE(10),
    size: end.readUInt32LE(12),
    offset: end.readUInt32LE(16),
  };
  const { count, size, offset } = stated;
  const isSplit = stated.volume > 0;
  if (size === 0 && count === 0) {
    // The signature and some zero bytes can be anywhere. Only a file that starts with them is an empty zip.
    return stated.position === 0 ? { start: 0, size, count, shift: 0, isSplit } : undefined;
  }
  // The directory should lie right before its end record. If it does, any difference from its offset is a stub in front.
  for (const start of [stated.position - size, offset]) {
    if (start < 0 || start >= position || !(await hasAt(file, start, RECORD))) continue;
    if (count > MAX_MEMBERS) throw tooManyMembers();
    return { start, size, count, shift: start - offset, isSplit };
  }
  return undefined;
}

interface EndRecord {
  position: number;
  volume: number;
  count: number;
  size: number;
  offset: number;
}

async function zip64End(file: FileHandle, endPosition: number): Promise<EndRecord | undefined> {
  const locatorPosition = endPosition - LOCATOR_LENGTH;
  if (locatorPosition < END_64_LENGTH) return undefined;
  const locator = await readAt(file, locatorPosition, LOCATOR_LENGTH);
  if (!startsWith(locator, LOCATOR)) return undefined;
  for (const position of [locatorPosition - END_64_LENGTH, readSize(locator, 8)]) {
    if (position > locatorPosition - END_64_LENGTH) continue;
    const end = await readAt(file, position, END_64_LENGTH);
    if (!startsWith(end, END_64)) continue;
    const volume = end.readUInt32LE(16);
    return { position, volume, count: readSize(end, 32), size: readSize(end, 40), offset: readSize(end, 48) };
  }
  return undefined;
}

/**
 * Whether the zip that starts at `shift` is only a member of another. In a zip that is cut off, the last directory to be
 * found may be that of a zip stored inside it, whose members are not the file's own.
 */
async function isStoredMember(file: FileHandle, shift: number): Promise<boolean> {
  if (shift <= 0 || !(await hasAt(file, 0, 'PK\x03\x04'))) return false;
  const before = await readAt(file, Math.max(0, shift - 4096), Math.min(shift, 4096));
  const header = before.lastIndexOf('PK\x03\x04', undefined, 'latin1');
  if (header < 0 || header + 30 > before.length) return false;
  const headerEnd = header + 30 + before.readUInt16LE(header + 26) + before.readUInt16LE(header + 28);
  // Deflate puts five bytes before data that it can't shrink.
  return headerEnd === before.length || headerEnd + 5 === before.length;
}

export async function* zipRecords(file: FileHandle, directory: ZipDirectory): AsyncGenerator<ZipRecord> {
  const window = Math.min(WINDOW, directory.size + RECORD_LENGTH);
  const source = new ByteSource(async (position) => {
    const chunk = await readAt(file, directory.start + position, window);
    return chunk.length > 0 ? chunk : undefined;
  });
  let count = 0;
  while (source.position < directory.size || count < directory.count) {
    const fixed = await source.read(RECORD_LENGTH);
    if (fixed.length < RECORD_LENGTH || !startsWith(fixed, RECORD)) break;
    const nameLength = fixed.readUInt16LE(28);
    const extrasEnd = nameLength + fixed.readUInt16LE(30);
    const length = extrasEnd + fixed.readUInt16LE(32);
    const rest = await source.read(length);
    if (rest.length < length) break;
    count++;
    if (count > MAX_MEMBERS) throw tooManyMembers();
    const record = recordOf(fixed, rest.subarray(0, nameLength), extraFields(rest.subarray(nameLength, extrasEnd)));
    record.offset += directory.shift;
    yield record;
  }
  const isCountRight = count % 0x10000 === directory.count % 0x10000 || directory.count === 0xffff;
  const isAllRead = source.position === directory.size && count > directory.count;
  if (!isCountRight && !isAllRead) {
    throw new AlcoveError('damaged', `it is damaged (its directory has ${count} of ${directory.count} members)`);
  }
}

function recordOf(fixed: Buffer, name: Buffer, extras: Map<number, Buffer>): ZipRecord {
  const record: ZipRecord = {
    host: fixed.readUInt8(5),
    flags: fixed.readUInt16LE(8),
    method: fixed.readUInt16LE(10),
    dosTime: fixed.readUInt16LE(12),
    dosDate: fixed.readUInt16LE(14),
    crc32: fixed.readUInt32LE(16),
    compressedSize: fixed.readUInt32LE(20),
    size: fixed.readUInt32LE(24),
    attributes: fixed.readUInt32LE(38),
    offset: fixed.readUInt32LE(42),
    name,
    extras,
  };
  const wide = extras.get(ZIP_64_FIELD);
  let at = 0;
  for (const field of ['size', 'compressedSize', 'offset'] as const) {
    if (record[field] !== SEE_ZIP_64 || !wide || at + 8 > wide.length) continue;
    record[field] = readSize(wide, at);
    at += 8;
  }
  return record;
}

/** A field that runs past the end is dropped, and those before it are kept. Android's zipalign pads with such bytes. */
function extraFields(bytes: Buffer): Map<number, Buffer> {
  const fields = new Map<number, Buffer>();
  for (let at = 0; at + 4 <= bytes.length;) {
    const end = at + 4 + bytes.readUInt16LE(at + 2);
    if (end <= bytes.length) fields.set(bytes.readUInt16LE(at), bytes.subarray(at + 4, end));
    at = end;
  }
  return fields;
}

async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

async function hasAt(file: FileHandle, position: number, signature: string): Promise<boolean> {
  return startsWith(await readAt(file, position, signature.length), signature);
}

function startsWith(bytes: Buffer, signature: string): boolean {
  return bytes.toString('latin1', 0, signature.length) === signature;
}

function readSize(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at));
}
