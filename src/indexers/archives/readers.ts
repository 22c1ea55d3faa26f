// Chooses how to read an archive. Where a strict and fast way fails, a more lenient one follows.
import type { FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { constants, createGunzip, gunzipSync } from 'node:zlib';
import { fromBytes } from '../../base/bytes.ts';
import { AlcoveError, codeOf } from '../../base/error.ts';
import type { TextEncoding } from '../../formats/encodings.ts';
import { listedMembers } from './bsdtar-listing.ts';
import { fileSource, streamSource } from './byte-source.ts';
import { filterThrough } from './filter-program.ts';
import type { RawMember } from './member-tree.ts';
import { discFormats, RAR_SIGNATURE } from './partial-listing.ts';
import { isTarHeader, tarMembers } from './tar.ts';
import { zipContents, zipMembers } from './zip.ts';

/** Turns an archive into a tar. bsdtar's own listings round times to the day, or give a hard link no size. */
const AS_TAR = ['bsdtar', '-cPf', '-', '--format=gnutar', '@-'] as const;
const AS_LISTING = ['bsdtar', '-tvPf', '-', '--numeric-owner'] as const;
/** How cab, cpio, xar, ar and lha files start. bsdtar gets no unknown file, since it takes text for a list of files to read. */
const OTHER_FORMATS = /^(MSCF\0|07070[127]|\xc7\x71|\x71\xc7|xar!|!<arch>\n|..-l[hz][\dds]-)/s;
/** How compress, lzip and lz4 streams start. */
const OTHER_COMPRESSORS = /^(\x1f\x9d|LZIP|\x04\x22\x4d\x18|\x02\x21\x4c\x18)/;
/** No link's target is longer, nor takes more than this when packed. */
const MAX_LINK = 4096;

export type OnRead = (position: number) => void;

export interface OpenArchive {
  file: FileHandle;
  /** Its name, without its folder. */
  name: string;
  encoding: TextEncoding | undefined;
  onRead: OnRead;
  warn: (text: string) => void;
}

type Reader = (archive: OpenArchive) => AsyncIterable<RawMember>;
type Command = readonly [string, ...string[]];

/** Goes by the first bytes, not the name: many `.cbr` files are zips, and browsers may unpack a `.tar.gz`. */
export function readersFor(head: Buffer, name: string): [Reader, ...Reader[]] {
  const start = head.toString('latin1', 0, 16);
  const disc = discFormats(head);
  if (isTarHeader(head)) return [plainTar];
  if (isGzippedTwice(head)) return [through(['bsdcat'])];
  // The second reader of each pair passes over bytes that follow the compressed stream.
  if (start.startsWith('\x1f\x8b')) return [gzippedTar, through(['gzip', '-dcq'], 'needs-end')];
  if (start.startsWith('BZh')) return [through(['bzip2', '-dcq'])];
  if (start.startsWith('\xfd7zXZ\0')) {
    return [through(['xz', '-dc']), through(['xz', '-dc', '--single-stream'], 'needs-end')];
  }
  if (/^(\x28\xb5\x2f\xfd|.\x2a\x4d\x18)/s.test(start)) {
    return [through(['zstd', '-dcq', '--long=30']), through(['zstd', '-dcqf', '--long=30'], 'needs-end')];
  }
  if (OTHER_COMPRESSORS.test(start)) return [through(['bsdcat'])];
  if (start.startsWith('PK')) return [zipWithLinks];
  if (disc.has('iso9660')) return [through(AS_TAR)];
  if (disc.has('udf')) throw new AlcoveError('refused', 'it is a UDF disc image, which Alcove does not read');
  const byBsdtar: [Reader, Reader] = [through(AS_TAR), headersOnly];
  if (start.startsWith("7z\xbc\xaf'\x1c") || start.startsWith(RAR_SIGNATURE)) return byBsdtar;
  if (OTHER_FORMATS.test(start)) return byBsdtar;
  // These have no signature at the start: a self-extracting archive, an lzma stream, and an empty tar.
  if (start.startsWith('MZ') || start.startsWith('\x7fELF')) return [zipWithLinks, ...byBsdtar];
  if (/\.(lzma|tlz)$/i.test(name) || start.startsWith('\x5d\0\0')) {
    const lzma = ['xz', '-dc', '--format=lzma'] as const;
    return [through(lzma), through([...lzma, '--single-stream'], 'needs-end')];
  }
  if (/\.(zip|cbz)$/i.test(name)) return [zipWithLinks];
  if (/\.tar$/i.test(name)) return [plainTar];
  return [unknownFormat, zipWithLinks];
}

/** Some web servers compress a `.tar.gz` again, and the download is saved that way. */
function isGzippedTwice(head: Buffer): boolean {
  const isGzip = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 3) === '\x1f\x8b\x08';
  try {
    return isGzip(head) && isGzip(gunzipSync(head.subarray(0, 1024), { finishFlush: constants.Z_SYNC_FLUSH }));
  } catch {
    // The usual reader says what is wrong with it.
    return false;
  }
}

function unknownFormat(): never {
  throw new AlcoveError('damaged', 'it is damaged, or in no format that Alcove reads');
}

async function* plainTar({ file, onRead, warn }: OpenArchive): AsyncGenerator<RawMember> {
  const { size } = await file.stat();
  yield* tarMembers(fileSource(file, size, onRead), { warn });
}

function gzippedTar(archive: OpenArchive): AsyncIterable<RawMember> {
  return unpackedMembers(gunzipped(archive.file, archive.onRead), archive, false);
}

/** Reads the tar that a program prints. A program that may stop early in silence must get as far as the tar's end. */
function through(command: Command, end?: 'needs-end'): Reader {
  return (archive) => unpackedMembers(filterThrough(command, archive.file, archive.onRead), archive, end !== undefined);
}

/** For an archive whose contents bsdtar can't unpack, such as a 7z packed with zstd. Its members get no times. */
function headersOnly({ file, onRead }: OpenArchive): AsyncIterable<RawMember> {
  return listedMembers(filterThrough(AS_LISTING, file, onRead));
}

async function* unpackedMembers(
  chunks: AsyncGenerator<Buffer>,
  { name, warn }: OpenArchive,
  needsEnd: boolean,
): AsyncGenerator<RawMember> {
  const source = streamSource(chunks);
  try {
    let isSingleFile = false;
    try {
      yield* tarMembers(source, { warn, needsEnd });
    } catch (error) {
      isSingleFile = codeOf(error) === 'not-tar' && /(?<!\.tar)\.lzma$/i.test(name);
      if (!isSingleFile) throw error;
    }
    // Read to the end, where the decompressor verifies the checksum.
    await source.skip(Infinity);
    if (isSingleFile) yield { path: name.slice(0, -'.lzma'.length), type: 'file', size: source.position };
  } finally {
    await chunks.return(undefined);
  }
}

async function* gunzipped(file: FileHandle, onRead: OnRead): AsyncGenerator<Buffer> {
  const packed = file.createReadStream({ start: 0, autoClose: false, highWaterMark: 256 * 1024 });
  for await (const chunk of pipeline(packed, createGunzip({ chunkSize: 256 * 1024 }), () => undefined)) {
    onRead(packed.bytesRead);
    yield chunk as Buffer;
  }
}

/** A zip keeps a link's target as its contents. */
async function* zipWithLinks({ file, encoding, onRead, warn }: OpenArchive): AsyncGenerator<RawMember> {
  for await (const member of zipMembers(file, { encoding, warn, acceptSplit: true })) {
    onRead(member.offset);
    if (member.type === 'link' && Math.max(member.size, member.compressedSize) <= MAX_LINK) {
      const target = await zipContents(file, member).then(buffer, () => undefined);
      member.target = target && fromBytes(target.subarray(0, MAX_LINK));
    }
    yield member;
  }
}
