import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { basename } from 'node:path';
import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { AlcoveError, causeOf, codeOf } from '../../base/error.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { fileSource, streamSource } from './byte-source.ts';
import { filterThrough } from './filter-program.ts';
import { MemberTree, type RawMember } from './member-tree.ts';
import { isTarHeader, tarMembers } from './tar.ts';
import { zipContents, zipMembers } from './zip.ts';

/** Turns an archive into a tar. bsdtar's own listings round times to the day, or give a hard link no size. */
const AS_TAR = ['bsdtar', '-cPf', '-', '--format=gnutar', '@-'] as const;
const ISO_MAGIC_AT = 32_769;
/** No link's target is longer, nor takes more than this when packed. */
const MAX_LINK = 4096;

export type ArchiveListing = { members: Iterable<Entry> } | { warning: string };

type OnRead = (position: number) => void;

/**
 * The members of the archive at `path` in walk order, as entries below `under`, its own path in the catalog.
 * `onRead` is told how far into the file the reading has come. Never throws.
 */
export async function listArchive(path: string, under: string, onRead: OnRead = () => {}): Promise<ArchiveListing> {
  let file: FileHandle | undefined;
  try {
    // Without O_NONBLOCK, a FIFO that has taken the file's place would hang the scan.
    file = await open(fsPath(path), constants.O_RDONLY | constants.O_NONBLOCK);
    const tree = new MemberTree(under);
    for await (const member of await membersOf(file, basename(path), onRead)) tree.add(member);
    return { members: tree.inWalkOrder() };
  } catch (error) {
    const isSystemError = error instanceof Error && 'syscall' in error;
    const cause = isSystemError || error instanceof AlcoveError ? causeOf(error) : `it is damaged (${causeOf(error)})`;
    return { warning: `${under || path}: kept as a plain file: ${cause}` };
  } finally {
    await file?.close();
  }
}

/** Chooses a reader by the first bytes, not the name: many `.cbr` files are zips, and browsers may unpack a `.tar.gz`. */
async function membersOf(file: FileHandle, name: string, onRead: OnRead): Promise<AsyncIterable<RawMember>> {
  const { size } = await file.stat();
  const { buffer: head } = await file.read(Buffer.alloc(ISO_MAGIC_AT + 5), 0, ISO_MAGIC_AT + 5, 0);
  const has = (magic: string, at = 0): boolean => head.toString('latin1', at, at + magic.length) === magic;
  const through = (...command: [string, ...string[]]): AsyncIterable<RawMember> =>
    unpackedMembers(filterThrough(command, file, onRead), name);
  if (isTarHeader(head)) return tarMembers(fileSource(file, size, onRead));
  if (has('\x1f\x8b')) return unpackedMembers(gunzipped(file, onRead), name);
  if (has('BZh')) return through('bzip2', '-dcq');
  if (has('\xfd7zXZ\0')) return through('xz', '-dc');
  if (has('\x28\xb5\x2f\xfd') || has('\x2a\x4d\x18', 1)) return through('zstd', '-dcq', '--long=30');
  if (has('PK')) return zipWithLinks(file, onRead);
  if (has("7z\xbc\xaf'\x1c") || has('Rar!') || has('CD001', ISO_MAGIC_AT)) return through(...AS_TAR);
  // These have no signature at the start: an lzma stream, a self-extracting zip, and an empty tar.
  if (/\.(lzma|tlz)$/i.test(name)) return through('xz', '-dc', '--format=lzma');
  if (/\.(zip|cbz)$/i.test(name)) return zipWithLinks(file, onRead);
  if (/\.tar$/i.test(name)) return tarMembers(fileSource(file, size, onRead));
  throw new AlcoveError('damaged', 'it is damaged, or in no format that Alcove reads');
}

async function* unpackedMembers(chunks: AsyncGenerator<Buffer>, name: string): AsyncGenerator<RawMember> {
  const source = streamSource(chunks);
  try {
    let isSingleFile = false;
    try {
      yield* tarMembers(source);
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
async function* zipWithLinks(file: FileHandle, onRead: OnRead): AsyncGenerator<RawMember> {
  for await (const member of zipMembers(file)) {
    onRead(member.offset);
    if (member.type === 'link' && Math.max(member.size, member.compressedSize) <= MAX_LINK) {
      const target = await zipContents(file, member).then(buffer, () => undefined);
      member.target = target && fromBytes(target.subarray(0, MAX_LINK));
    }
    yield member;
  }
}
