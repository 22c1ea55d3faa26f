// Takes a ROM's CRC-32 as it is, and also as a DAT would: without a header, or in another byte order.
import fs from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { fsPath } from '../../base/bytes.ts';
import type { Checksum, FileStamp, StoredChecksum } from '../../store/facets/checksums.ts';
import type { ZipMember } from '../archives/zip.ts';
import { FOR_READING } from './containers.ts';
import { isExtra, isHidden } from './file-roles.ts';

/** The largest cartridges have 64 MiB. Anything much larger is a disc or a disk, and is known by its name. */
const MAX_ROM_BYTES = 80 * 1024 * 1024;
const CHUNK_BYTES = 256 * 1024;
const NONE: Checksum = { crc32: 0, size: 0, variants: [] };

/** A file, or one member of a zip. */
export interface RomFile {
  real: string;
  member?: ZipMember;
}

/** `beforeRead` is awaited before each read, so that the caller can make way for other work. Throws if the file can't be read. */
export async function readChecksum(rom: RomFile, beforeRead?: () => Promise<void> | void): Promise<StoredChecksum> {
  const handle = await fs.open(fsPath(rom.real), FOR_READING);
  try {
    const { size, mtimeMs } = await handle.stat();
    const file: FileStamp = { size, mtimeMs };
    if (rom.member || /\.zip$/i.test(rom.real)) return { ...(await ofZip(handle, rom.member, beforeRead)), file };
    if (size === 0 || size > MAX_ROM_BYTES) return { ...NONE, file };
    const chunks = handle.createReadStream({ highWaterMark: CHUNK_BYTES, autoClose: false });
    return { ...(await ofContents(chunks, size, beforeRead)), file };
  } finally {
    await handle.close();
  }
}

async function ofZip(
  handle: fs.FileHandle,
  known: ZipMember | undefined,
  beforeRead?: () => Promise<void> | void,
): Promise<Checksum> {
  const { zipContents, zipMembers } = await import('../archives/zip.ts');
  try {
    const members = known ? [known] : await romsAmong(zipMembers(handle));
    const [member] = members;
    if (!member) return NONE;
    if (members.length > 1) return ofSet(members);
    if (member.size > MAX_ROM_BYTES) return NONE;
    const listed = { crc32: member.crc32, size: member.size, variants: [] };
    // The zip's directory has the CRC, so a ROM is unpacked only if a DAT may describe it in another form.
    const mayHaveVariants = HEADER_SIZES.includes(member.size % 1024) || /\.[nv]64$/i.test(member.path);
    if (!mayHaveVariants) return listed;
    return await zipContents(handle, member)
      .then((chunks) => ofContents(chunks, member.size, beforeRead))
      .catch(() => listed);
  } catch (error) {
    // A disk's error may pass, but a damaged zip stays so until it changes.
    if (error instanceof Error && 'errno' in error) throw error;
    return NONE;
  }
}

async function romsAmong(members: AsyncIterable<ZipMember>): Promise<ZipMember[]> {
  const roms: ZipMember[] = [];
  for await (const member of members) {
    if (member.type === 'file' && !member.path.split('/').some(isHidden) && !isExtra(member.path)) roms.push(member);
  }
  return roms;
}

/** A zip of several files, such as an arcade set, is known by the CRCs of them all, in whatever order they were packed. */
function ofSet(members: ZipMember[]): Checksum {
  const sorted = Uint32Array.from(members, (member) => member.crc32).sort();
  const size = members.reduce((sum, member) => sum + member.size, 0);
  return size > MAX_ROM_BYTES ? NONE : { crc32: crc32(sorted), size, variants: [] };
}

async function ofContents(
  chunks: AsyncIterable<Buffer>,
  size: number,
  beforeRead?: () => Promise<void> | void,
): Promise<Checksum> {
  let whole = 0;
  let forms: OtherForm[] | undefined;
  let sums: number[] = [];
  let position = 0;
  for await (const chunk of inWholeWords(chunks)) {
    forms ??= otherFormsOf(chunk, size);
    whole = crc32(chunk, whole);
    const before = sums;
    sums = forms.map((form, at) => crc32(form(chunk, position), before[at] ?? 0));
    position += chunk.length;
    await beforeRead?.();
  }
  return { crc32: whole, size, variants: sums };
}

/** Cuts chunks at multiples of four bytes, so that their byte order can be changed one chunk at a time. */
async function* inWholeWords(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const joined = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const end = joined.length - (joined.length % 4);
    if (end > 0) yield joined.subarray(0, end);
    rest = joined.subarray(end);
  }
  if (rest.length > 0) yield rest;
}

/** Turns the chunk at this position of a ROM into what another dump of it would hold. */
type OtherForm = (chunk: Buffer, position: number) => Buffer;

const HEADERS = [
  { size: 16, at: 0, magic: 'NES\x1a' },
  { size: 16, at: 0, magic: 'FDS\x1a' },
  { size: 64, at: 0, magic: 'LYNX' },
  { size: 128, at: 1, magic: 'ATARI7800' },
];
/** Copiers for the SNES and the PC Engine wrote this much before the ROM, with no mark but the odd size. */
const COPIER_HEADER = 512;
/** What headers leave over when a size is divided by 1024. A Famicom disk's side has 65,500 bytes. */
const HEADER_SIZES = [16, 64, 128, COPIER_HEADER, ...[1, 2, 3, 4].map((sides) => (16 + sides * 65_500) % 1024)];

const swap16: OtherForm = (chunk) => Buffer.from(chunk).swap16();
const swap32: OtherForm = (chunk) => Buffer.from(chunk).swap32();
/** By the first word of an N64 ROM, which is big-endian, byte-swapped or little-endian: the way to the first two of those. */
const N64_ORDERS: Record<string, OtherForm[]> = {
  '80371240': [swap16],
  '37804012': [swap16],
  '40123780': [swap32, (chunk) => Buffer.from(chunk).swap32().swap16()],
};

function otherFormsOf(start: Buffer, size: number): OtherForm[] {
  const orders = size % 4 === 0 ? N64_ORDERS[start.toString('hex', 0, 4)] : undefined;
  if (orders) return orders;
  const marked = HEADERS.find(({ at, magic }) => start.toString('latin1', at, at + magic.length) === magic);
  const header = marked?.size ?? (size % 1024 === COPIER_HEADER ? COPIER_HEADER : 0);
  if (header === 0 || header >= size) return [];
  return [(chunk, position) => chunk.subarray(Math.max(0, header - position))];
}
