// Only headers are wanted here. The tar libraries read every byte of an archive, turn pax names that are not UTF-8 into
// U+FFFD, and give a sparse file's packed size.
import { fromBytes } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { EntryType } from '../../store/snapshot/entry.ts';
import type { ByteSource } from './byte-source.ts';
import type { RawMember } from './member-tree.ts';

const BLOCK = 512;
const MAX_EXTENSION = 4 * 1024 ** 2;
/** The flags of a global pax header, and of Solaris's access control lists. */
const NOT_MEMBERS = 'gA';
/** How many zero blocks may pad the end of a tar, at the largest usual blocking factor. */
const MAX_PADDING_BLOCKS = 128;
const TYPES: Record<string, EntryType> = { 2: 'link', 3: 'char', 4: 'block', 5: 'dir', 6: 'fifo', D: 'dir' };

/** What pax and GNU headers say of the member after them, under pax's keys. */
type Extension = Partial<Record<string, string>>;

export interface TarOptions {
  /** Is told if the archive holds more than is listed. */
  warn: (text: string) => void;
  /** Take a tar that lacks the zero block at its end for one that is cut off. Some tools do leave it out. */
  needsEnd?: boolean;
}

/** The members in the archive's own order. Throws `not-tar` if the first block is no header. */
export async function* tarMembers(source: ByteSource, { warn, needsEnd }: TarOptions): AsyncGenerator<RawMember> {
  let extension: Extension = {};
  for (;;) {
    const at = source.position;
    const header = await source.read(BLOCK);
    if (isZero(header) && (at > 0 || header.length === BLOCK)) {
      const awaitsMember = Object.keys(extension).length > 0 && header.length < BLOCK;
      if (awaitsMember || (needsEnd && header.length === 0)) throw cutOff();
      if (await isFollowedByTar(source)) warn('listed in part: another tar follows its end, as `tar -i` shows');
      return;
    }
    if (!isTarHeader(header)) {
      if (at === 0) throw new AlcoveError('not-tar', 'it holds no tar archive');
      throw header.length < BLOCK ? cutOff() : damagedAt(at);
    }
    const flag = String.fromCharCode(header[156]!);
    const isExtension = 'xXLK'.includes(flag);
    let stored = storedSize(header, flag, isExtension ? undefined : extension.size);
    // Some tools give a hard link the size of its file, and yet store no data for it.
    if (flag === '1' && stored > 0 && !extension.size && isHeaderOrEnd(await source.peek(BLOCK))) stored = 0;
    if (flag === 'M') warn('listed in part: it is one volume of several');
    if (!Number.isSafeInteger(stored) || stored < 0 || (isExtension && stored > MAX_EXTENSION)) throw damagedAt(at);
    const padded = Math.ceil(stored / BLOCK) * BLOCK;
    if (isExtension) {
      const body = await source.read(padded);
      if (body.length < padded) throw cutOff();
      if (flag === 'L') extension.path = text(body, 0, stored);
      else if (flag === 'K') extension.linkpath = text(body, 0, stored);
      else extension = { ...extension, ...paxRecords(body.subarray(0, stored), at) };
      continue;
    }
    // An old GNU sparse file's map may run on in blocks that its size leaves out.
    let mapContinues = flag === 'S' && Boolean(header[482]);
    while (mapContinues) {
      const block = await source.read(BLOCK);
      mapContinues = Boolean(block[504]);
    }
    if (!(await source.skip(padded))) throw cutOff();
    if (NOT_MEMBERS.includes(flag)) continue;
    // A volume's label is no member either, but the extension before it is its own.
    if (flag !== 'V') yield memberOf(header, flag, stored, extension);
    extension = {};
  }
}

export function isTarHeader(block: Buffer): boolean {
  if (block.length < BLOCK) return false;
  // The checksum counts its own eight bytes as spaces.
  let sum = 0;
  let highBytes = 0;
  for (let at = 0; at < BLOCK; at++) {
    const byte = at >= 148 && at < 156 ? 32 : block[at]!;
    sum += byte;
    highBytes += byte >> 7;
  }
  // Old Sun and HP tars added the bytes up as signed numbers.
  const signedSum = sum - 256 * highBytes;
  const stated = number(block, 148, 8);
  return stated === sum || stated === signedSum;
}

function isZero(block: Buffer): boolean {
  return block.every((byte) => byte === 0);
}

function isHeaderOrEnd(block: Buffer): boolean {
  return isZero(block) || isTarHeader(block);
}

async function isFollowedByTar(source: ByteSource): Promise<boolean> {
  for (let count = 0; count < MAX_PADDING_BLOCKS; count++) {
    const block = await source.read(BLOCK);
    if (block.length < BLOCK || !isZero(block)) return isTarHeader(block);
  }
  return false;
}

/** How many bytes follow a header. Links, devices, folders and FIFOs (flags 2 to 6) have none, whatever it says. */
function storedSize(header: Buffer, flag: string, paxSize: string | undefined): number {
  if ('23456'.includes(flag)) return 0;
  return paxSize ? Number(paxSize) : number(header, 124, 12);
}

function memberOf(header: Buffer, flag: string, stored: number, extension: Extension): RawMember {
  const prefix = header.toString('latin1', 257, 263) === 'ustar\0' ? text(header, 345, 155) : '';
  const path = extension['GNU.sparse.name'] ?? extension.path ?? `${prefix}/${text(header, 0, 100)}`;
  const link = extension.linkpath ?? text(header, 157, 100);
  const type = TYPES[flag] ?? (path.endsWith('/') ? 'dir' : 'file');
  // A sparse file is larger than what is stored of it.
  const paxSize = extension['GNU.sparse.realsize'] ?? extension['GNU.sparse.size'];
  const headerSize = flag === 'S' ? number(header, 483, 12) : stored;
  return {
    path,
    type,
    size: paxSize ? Number(paxSize) : headerSize,
    mode: number(header, 100, 8),
    mtime: extension.mtime ? Number(extension.mtime) : number(header, 136, 12),
    target: link,
    sameAs: flag === '1' ? link : undefined,
  };
}

/** Each record reads `LENGTH key=value\n`, where the length counts the whole record. */
function paxRecords(body: Buffer, headerAt: number): Extension {
  const records: Extension = {};
  for (let at = 0; at < body.length && body[at] !== 0;) {
    const space = body.indexOf(' ', at);
    const equals = body.indexOf('=', space);
    const end = at + Number(body.toString('latin1', at, space));
    if (!(space > at && equals > space && end > equals && end <= body.length)) throw damagedAt(headerAt);
    const key = body.toString('latin1', space + 1, equals);
    if (/^(path|linkpath|size|mtime|GNU\.sparse\.(name|size|realsize))$/.test(key)) {
      records[key] = fromBytes(body, equals + 1, end - 1);
    }
    at = end;
  }
  return records;
}

function text(block: Buffer, start: number, length: number): string {
  const field = block.subarray(start, start + length);
  const end = field.indexOf(0);
  return fromBytes(field, 0, end < 0 ? field.length : end);
}

/** Octal digits, or after a set top bit a two's complement number in base 256. */
function number(block: Buffer, start: number, length: number): number {
  if (block[start]! < 0x80) return parseInt(text(block, start, length).trim() || '0', 8);
  return Number(BigInt.asIntN(length * 8 - 1, BigInt(`0x${block.toString('hex', start, start + length)}`)));
}

const cutOff = (): AlcoveError => new AlcoveError('damaged', 'it is cut off');
const damagedAt = (at: number): AlcoveError => new AlcoveError('damaged', `it is damaged at byte ${at}`);
