// Tells from an archive's first bytes that it holds more than can be listed.
const SECTOR = 2048;
const FIRST_DESCRIPTOR = 16 * SECTOR;
/** Enough for the volume descriptors of a disc image. */
export const HEAD_LENGTH = FIRST_DESCRIPTOR + 16 * SECTOR;

export const RAR_SIGNATURE = 'Rar!\x1a\x07';
const RAR_5_MAIN_HEADER = 1;
const RAR_5_HAS_EXTRA_AREA = 1;
const RAR_4_MAIN_HEADER = 0x73;
const RAR_VOLUME_FLAG = 1;

/** What is missing from the listing, as a warning. */
export function unlistedPartOf(head: Buffer): string | undefined {
  if (isRarVolume(head)) return 'listed in part: it is split into volumes, and only this one is read';
  const formats = discFormats(head);
  const unread = ['udf', 'hfs'].find((format) => formats.has(format as DiscFormat));
  if (!formats.has('iso9660') || unread === undefined) return undefined;
  return `listed in part: only its ISO 9660 half is read, and its ${unread.toUpperCase()} half may hold other files`;
}

type DiscFormat = 'iso9660' | 'udf' | 'hfs';

/** The file systems of a disc image. One disc can have several, each with its own files. */
export function discFormats(head: Buffer): Set<DiscFormat> {
  const formats = new Set<DiscFormat>();
  for (let at = FIRST_DESCRIPTOR; at < head.length; at += SECTOR) {
    const identifier = head.toString('latin1', at + 1, at + 6);
    if (identifier === 'CD001' && at === FIRST_DESCRIPTOR) formats.add('iso9660');
    if (identifier === 'NSR02' || identifier === 'NSR03') formats.add('udf');
  }
  if (formats.size === 0) return formats;
  const hasMacVolume = ['BD', 'H+'].includes(head.toString('latin1', 1024, 1026));
  if (hasMacVolume || head.subarray(0, FIRST_DESCRIPTOR).includes('Apple_HFS')) formats.add('hfs');
  return formats;
}

function isRarVolume(head: Buffer): boolean {
  if (head.length < 32 || head.toString('latin1', 0, RAR_SIGNATURE.length) !== RAR_SIGNATURE) return false;
  const isVersion4 = head[6] === 0;
  if (isVersion4) return head[9] === RAR_4_MAIN_HEADER && (head.readUInt8(10) & RAR_VOLUME_FLAG) !== 0;
  // After the signature and a checksum, RAR 5 has numbers of varying length. Only their lowest bits matter here.
  const [, type, headerFlags = 0, ...rest] = lowBitsOfNumbers(head.subarray(12, 64));
  const archiveFlags = rest[headerFlags & RAR_5_HAS_EXTRA_AREA ? 1 : 0] ?? 0;
  return type === RAR_5_MAIN_HEADER && (archiveFlags & RAR_VOLUME_FLAG) !== 0;
}

/** A number has seven bits in each byte, the lowest first. A byte's top bit says that another follows. */
function lowBitsOfNumbers(bytes: Buffer): number[] {
  const startsNumber = (at: number): boolean => at === 0 || bytes.readUInt8(at - 1) < 0x80;
  return [...bytes].filter((_byte, at) => startsNumber(at)).map((byte) => byte & 0x7f);
}
