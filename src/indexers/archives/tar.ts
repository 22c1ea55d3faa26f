// Only headers are wanted here. The tar libraries read every byte of an archive, turn pax names that are not UTF-8 into
// U+FFFD, and give a sparse file's packed size.
import { fromBytes } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import type { EntryType } from '../../store/snapshot/entry.ts';
import type { ByteSource } from './byte-source.ts';
import type { RawMember } from './member-tree.ts';

const BLOCK = 512;
const MAX_EXTENSION = 4 * 1024 ** 2;
const TYPES: Record<string, EntryType> = { 2: 'link', 3: 'char', 4: 'block', 5: 'dir', 6: 'fifo', D: 'dir' };

/** What pax and GNU headers say of the member after them, under pax's keys. */
type Extension = Partial<Record<string, string>>;

/** The members in the archive's own order. Throws `not-tar` if the first block is no header. */
export async function* tarMembers(source: ByteSource): AsyncGenerator<RawMember> {
  let extension: Extension = {};
  for (;;) {
    const at = source.position;
    const header = await source.read(BLOCK);
    if (header.length === 0 && at > 0) return;
    if (header.length === BLOCK && header.every((byte) => byte === 0)) return;
    if (!isTarHeader(header)) {
      if (at === 0) throw new AlcoveError('not-tar', 'it holds no tar archive');
      throw header.length < BLOCK ? cutOff() : damagedAt(at);
    }
    const flag = String.fromCharCode(header[156]!);
    const isExtension = 'xXLK'.includes(flag);
    const stored = storedSize(header, flag, isExtension ? undefined : extension.size);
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
    // `g` is a global pax header and `V` a volume label. Neither is a member.
    if (flag !== 'g' && flag !== 'V') yield memberOf(header, flag, stored, extension);
    extension = {};
  }
}

export function isTarHeader(block: Buffer): boolean {
  if (block.length < BLOCK) return false;
  // The checksum counts its own eight bytes as spaces.
  let sum = 0;
  for (let at = 0; at < BLOCK; at++) sum += at >= 148 && at < 156 ? 32 : block[at]!;
  return sum === number(block, 148, 8);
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
