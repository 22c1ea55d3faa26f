import { isUtf8 } from 'node:buffer';
import type { FileHandle } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import type * as Yauzl from 'yauzl';
import { fromBytes } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { MAX_MEMBERS, type RawMember, tooManyMembers } from './member-tree.ts';

const WINDOW = 256 * 1024;
const UNIX = 3;
const UNICODE_PATH = 0x7075;
const STORED = 0;
const DEFLATED = 8;

export interface ZipMember extends RawMember {
  size: number;
  /** Where its local header starts. */
  offset: number;
  method: number;
  compressedSize: number;
  crc32: number;
}

/** The members in the zip's own order, with their names as written: see `containedPath`. Throws if it is damaged or encrypted. */
export async function* zipMembers(file: FileHandle): AsyncGenerator<ZipMember> {
  const yauzl = await import('yauzl');
  const options = { decodeStrings: false, validateEntrySizes: false, autoClose: false };
  const reader = Object.assign(Reflect.construct(yauzl.RandomAccessReader, []) as Yauzl.RandomAccessReader, {
    read: readingAhead(file),
  });
  const zip = await yauzl
    .fromRandomAccessReaderPromise(reader, (await file.stat()).size, options)
    .catch(explainFailure);
  if (zip.entryCount > MAX_MEMBERS) throw tooManyMembers();
  for await (const entry of zip.eachEntry()) {
    if (entry.isEncrypted()) throw new AlcoveError('refused', 'it is encrypted');
    const fromUnix = entry.versionMadeBy >> 8 === UNIX;
    const mode = fromUnix ? entry.externalFileAttributes >>> 16 : 0;
    const path = nameOf(entry, fromUnix, yauzl);
    yield {
      path,
      type: typeOf(path, mode),
      size: entry.uncompressedSize,
      mode: mode || undefined,
      mtime: entry.getLastModDate().getTime() / 1000,
      offset: entry.relativeOffsetOfLocalHeader,
      method: entry.compressionMethod,
      compressedSize: entry.compressedSize,
      crc32: entry.crc32,
    };
  }
}

function typeOf(path: string, mode: number): ZipMember['type'] {
  const format = mode & 0o170000;
  if (path.endsWith('/') || format === 0o040000) return 'dir';
  return format === 0o120000 ? 'link' : 'file';
}

function explainFailure(error: Error): never {
  if (!error.message.startsWith('End of central directory record signature not found')) throw error;
  throw new AlcoveError('damaged', 'it is damaged (cut off, or not a zip)');
}

/** Where a member's data starts. A stored member (`method` 0) can be read from there directly. */
export async function zipDataStart(file: FileHandle, member: ZipMember): Promise<number> {
  const { buffer } = await file.read(Buffer.alloc(30), 0, 30, member.offset);
  if (buffer.readUInt32LE(0) !== 0x04034b50) throw new AlcoveError('damaged', `${member.path} has no header`);
  return member.offset + 30 + buffer.readUInt16LE(26) + buffer.readUInt16LE(28);
}

/** A member's contents. `file` stays open. */
export async function zipContents(file: FileHandle, member: ZipMember): Promise<Readable> {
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

/** Many tools write UTF-8 without the flag for it. Other names are raw bytes if made on Unix, else code page 437. */
function nameOf(entry: Yauzl.Entry, fromUnix: boolean, yauzl: typeof Yauzl): string {
  const { fileNameRaw: raw, extraFields } = entry;
  const asBytes = (fromUnix || isUtf8(raw)) && !extraFields.some(({ id }) => id === UNICODE_PATH);
  const name = asBytes
    ? fromBytes(raw)
    : yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, raw, extraFields, true);
  return fromUnix ? name : name.replaceAll('\\', '/');
}

/** yauzl makes two small reads for each member, which this serves from one large one. */
function readingAhead(file: FileHandle): Read {
  let window: Buffer = Buffer.alloc(0);
  let start = 0;
  const fill = async (target: Buffer, offset: number, length: number, position: number): Promise<number> => {
    if (position < start || position + length > start + window.length) {
      const buffer = Buffer.allocUnsafe(Math.max(length, WINDOW));
      const { bytesRead } = await file.read(buffer, 0, buffer.length, position);
      window = buffer.subarray(0, bytesRead);
      start = position;
    }
    return window.copy(target, offset, position - start, position - start + length);
  };
  return (target, offset, length, position, done) => {
    fill(target, offset, length, position)
      .then((count) => done(null, count))
      .catch((error: Error) => done(error));
  };
}

type ReadDone = (error: Error | null, count?: number) => void;
type Read = (target: Buffer, offset: number, length: number, position: number, done: ReadDone) => void;
