// A tagger rewrites what lies before and after a track's sound, and leaves the sound as it is. This finds the sound.
// Uncompressed formats are left out: an edit to one changes a few bytes and no length, so samples would prove nothing.
import { extensionOf } from '../../base/entry-path.ts';
import type { MediaFile } from '../media/media-file.ts';

const SAMPLE_BYTES = 16 * 1024;
/** How many blocks, boxes or pages are passed over before a file is given up. */
const MAX_STEPS = 4096;
const LONGEST_MP3_FRAME = 1441;
const LONGEST_OGG_PAGE = 65_307;

/** `count` pieces of a range of the file, from its start to its end, after the range's length. */
export function samplesOf(file: MediaFile, start: number, end: number, count: number): Buffer[] {
  const length = Math.min(SAMPLE_BYTES, end - start);
  const step = (end - start - length) / (count - 1);
  const pieces = Array.from({ length: count }, (_, at) => file.read(start + Math.floor(at * step), length));
  return [Buffer.from(`${end - start}:`), ...pieces];
}

/** Bytes that stand for the sound of an MP3, FLAC, MP4 or Ogg file. Undefined for any other, and for one that is broken. */
export function soundPrint(file: MediaFile, path: string): Buffer[] | undefined {
  const start = afterId3(file);
  const signature = file.read(start, 8).toString('latin1');
  if (signature.startsWith('fLaC')) return flacPrint(file, start + 4);
  if (signature.startsWith('OggS')) return oggPrint(file, start);
  if (signature.endsWith('ftyp')) return mp4Print(file, start);
  const isMpeg = ['mp3', 'mp2', 'aac'].includes(extensionOf(path)) && /^\xff[\xe0-\xff]/.test(signature);
  return isMpeg ? rangePrint(file, afterXingFrame(file, start), beforeEndTags(file)) : undefined;
}

function rangePrint(file: MediaFile, start: number, end: number): Buffer[] | undefined {
  return start < end && end <= file.size ? samplesOf(file, start, end, 4) : undefined;
}

/** An ID3v2 tag gives its length in four bytes of seven bits. */
function afterId3(file: MediaFile): number {
  let at = 0;
  for (let step = 0; step < MAX_STEPS; step++) {
    const header = file.read(at, 10);
    if (header.length < 10 || header.toString('latin1', 0, 3) !== 'ID3') break;
    const hasFooter = (header.readUInt8(5) & 0x10) !== 0;
    at += header.subarray(6).reduce((length, byte) => length * 128 + (byte & 0x7f), 0) + (hasFooter ? 20 : 10);
  }
  return at;
}

/** An MP3's first frame may hold only a table for seeking, which some taggers write anew. */
function afterXingFrame(file: MediaFile, start: number): number {
  const frame = file.read(start, LONGEST_MP3_FRAME + 3);
  const mark = frame.toString('latin1', 0, 48).search(/Xing|Info/);
  if (mark < 0) return start;
  // The next frame starts with the same version, layer and sample rate. The table's own bytes only ever rise.
  for (let at = frame.indexOf(0xff, mark); at >= 0 && at + 2 < frame.length; at = frame.indexOf(0xff, at + 1)) {
    const differs = frame.readUIntBE(at, 3) ^ frame.readUIntBE(0, 3);
    if ((differs & 0xfffe0c) === 0) return start + at;
  }
  return start;
}

/** ID3v1 is the last 128 bytes, and an APE tag may stand before it. */
function beforeEndTags(file: MediaFile): number {
  const end = file.tail(128).toString('latin1', 0, 3) === 'TAG' ? file.size - 128 : file.size;
  const footer = file.read(Math.max(0, end - 32), 32);
  if (footer.length < 32 || footer.toString('latin1', 0, 8) !== 'APETAGEX') return end;
  const hasHeader = footer.readInt32LE(20) < 0;
  return end - footer.readUInt32LE(12) - (hasHeader ? 32 : 0);
}

/** The first block ends with the encoder's MD5 of all the sound. */
function flacPrint(file: MediaFile, firstBlock: number): Buffer[] | undefined {
  const md5 = file.read(firstBlock + 22, 16);
  let at = firstBlock;
  for (let step = 0; step < MAX_STEPS; step++) {
    const header = file.read(at, 4);
    if (header.length < 4) break;
    at += 4 + header.readUIntBE(1, 3);
    const isLast = header.readUInt8(0) >= 0x80;
    if (isLast) return rangePrint(file, at, beforeEndTags(file))?.concat(md5);
  }
  return undefined;
}

function mp4Print(file: MediaFile, firstBox: number): Buffer[] | undefined {
  let at = firstBox;
  for (let step = 0; step < MAX_STEPS; step++) {
    const header = file.read(at, 16);
    if (header.length < 16) break;
    // A length of 1 means that 64 bits follow, and 0 that the box fills the file.
    const isLong = header.readUInt32BE(0) === 1;
    const length = isLong ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE(0) || file.size - at;
    const start = at + (isLong ? 16 : 8);
    if (header.toString('latin1', 4, 8) === 'mdat') return rangePrint(file, start, at + length);
    if (length < 8) break;
    at += length;
  }
  return undefined;
}

/** Longer tags renumber every page, so only what the first and last page of sound hold can be compared. */
function oggPrint(file: MediaFile, firstPage: number): Buffer[] | undefined {
  const tail = file.tail(LONGEST_OGG_PAGE);
  const lastInTail = tail.lastIndexOf('OggS\0', undefined, 'latin1');
  const last = lastInTail < 0 ? undefined : oggPageAt(file, file.size - tail.length + lastInTail);
  let page = oggPageAt(file, firstPage);
  for (let step = 0; last && page && step < MAX_STEPS; step++) {
    if (page.samples > 0n) {
      const bodies = [page, last].map(({ start, end }) => file.read(start, end - start));
      return [Buffer.from(`${file.size - page.start}:${last.samples}:`), ...bodies];
    }
    page = oggPageAt(file, page.end);
  }
  return undefined;
}

/** `samples` counts the sound up to the end of the page. */
function oggPageAt(file: MediaFile, at: number): { start: number; end: number; samples: bigint } | undefined {
  const header = file.read(at, 27);
  if (header.length < 27 || header.toString('latin1', 0, 4) !== 'OggS') return undefined;
  const lengths = file.read(at + 27, header.readUInt8(26));
  const start = at + 27 + lengths.length;
  return { start, end: lengths.reduce((end, length) => end + length, start), samples: header.readBigInt64LE(6) };
}
