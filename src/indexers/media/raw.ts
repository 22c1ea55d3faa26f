// TIFF, and the raw formats of cameras. Each keeps ordinary EXIF, but in a place where ExifReader does not look.
import { HEAD, numberOf, SparseCopy, type Tags, tagsIn } from './exif.ts';
import type { MediaFile } from './media-file.ts';
import type { Photo, Size } from './photo.ts';

/** Undefined if the file is in no such format. */
export function readRaw(file: MediaFile, head: Buffer): Promise<Photo> | undefined {
  const start = head.toString('latin1', 0, 16);
  if (/^(II\*\0|MM\0\*|IIR[OS]|MMOR|IIU\0)/.test(start)) return readTiff(file);
  if (start.startsWith('FUJIFILMCCD-RAW')) return readFuji(file, head);
  if (start.startsWith('ftypcrx ', 4)) return readCanon(head);
  return undefined;
}

const TIFF_MAGIC = 42;
const EXIF_DIRECTORY = 0x8769;
const MOST_PICTURES = 8;

/** A TIFF is a chain of directories, which may lie anywhere. Their values lie just before or after them. */
async function readTiff(file: MediaFile): Promise<Photo> {
  const copy = new SparseCopy(file);
  copy.fetch(0, 4 * HEAD);
  const view = new DataView(copy.bytes.buffer, copy.bytes.byteOffset, copy.bytes.length);
  const isLittleEndian = copy.bytes[0] === 0x49;
  const fetchAround = (position: number): void => {
    if (position > 3 * HEAD) copy.fetch(position - HEAD, position + HEAD);
  };
  // ExifReader reads the directory that the header names, so the header is made to name each in turn.
  const tagsAt = (directory: number): Promise<Tags> => {
    view.setUint16(2, TIFF_MAGIC, isLittleEndian);
    view.setUint32(4, directory, isLittleEndian);
    return tagsIn(copy.bytes);
  };

  const isPanasonic = copy.bytes.toString('latin1', 0, 3) === 'IIU';
  const first = view.getUint32(4, isLittleEndian);
  fetchAround(first);
  fetchAround(valueIn(view, first, EXIF_DIRECTORY, isLittleEndian) ?? 0);
  const main = await tagsAt(first);
  if (isPanasonic) return { blocks: [main], size: panasonicSize(view, first) };
  // The first directory of a raw file is mostly a preview. The photo is the largest picture.
  const sizes = [sizeOf(main.exif?.ImageWidth, main.exif?.ImageLength)];
  for (const directory of subdirectoriesOf(main)) {
    fetchAround(directory);
    const { exif } = await tagsAt(directory);
    sizes.push(sizeOf(exif?.ImageWidth, exif?.ImageLength));
  }
  const isCanon = copy.bytes.toString('latin1', 8, 10) === 'CR';
  if (isCanon) sizes.push(sizeOf(main.exif?.PixelXDimension, main.exif?.PixelYDimension));
  const [size] = sizes.filter((each) => each !== undefined).sort((a, b) => b.width - a.width);
  return { blocks: [main], size };
}

/** The tags 4 to 7 are the borders of the picture on the sensor. */
function panasonicSize(view: DataView, directory: number): Size | undefined {
  const [top = 0, left = 0, bottom, right] = [4, 5, 6, 7].map((tag) => valueIn(view, directory, tag, true));
  return bottom && right ? { width: right - left, height: bottom - top } : undefined;
}

/** The four bytes that a directory has for a tag: its value, or where that is. */
function valueIn(view: DataView, directory: number, tag: number, isLittleEndian: boolean): number | undefined {
  const end = directory + 2 + 12 * view.getUint16(directory, isLittleEndian);
  for (let at = directory + 2; at + 12 <= Math.min(end, view.byteLength); at += 12) {
    if (view.getUint16(at, isLittleEndian) === tag) return view.getUint32(at + 8, isLittleEndian);
  }
  return undefined;
}

/** ExifReader knows the tag SubIFDs by the name of its use in one Sony camera. */
function subdirectoriesOf({ exif }: Tags): number[] {
  const value: unknown = (exif as Record<string, { value?: unknown }> | undefined)?.A100DataOffset?.value;
  return [value]
    .flat()
    .filter((each) => typeof each === 'number')
    .slice(0, MOST_PICTURES);
}

function sizeOf(...tags: ({ value?: unknown } | undefined)[]): Size | undefined {
  const [width, height] = tags.map(numberOf);
  return width && height ? { width, height } : undefined;
}

/** A RAF file's header points to a JPEG preview, which has the tags, and to a list of records, one of which is the size. */
async function readFuji(file: MediaFile, head: Buffer): Promise<Photo> {
  const blocks = [await tagsIn(file.read(head.readUInt32BE(84), 2 * HEAD))];
  const records = file.read(head.readUInt32BE(92), HEAD);
  const CROPPED_SIZE = 0x111;
  for (let at = 4; at + 8 <= records.length; at += 4 + records.readUInt16BE(at + 2)) {
    if (records.readUInt16BE(at) !== CROPPED_SIZE) continue;
    return { blocks, size: { width: records.readUInt16BE(at + 6), height: records.readUInt16BE(at + 4) } };
  }
  return { blocks };
}

/** A CR3 file has a small TIFF in each of two boxes: the camera is in the first, and the date in the second. */
async function readCanon(head: Buffer): Promise<Photo> {
  const starts = ['CMT1', 'CMT2'].map((box) => head.indexOf(box)).filter((at) => at >= 0);
  const blocks = await Promise.all(starts.map((at) => tagsIn(head.subarray(at + 4))));
  return { blocks, size: sizeOf(blocks[0]?.exif?.ImageWidth, blocks[0]?.exif?.ImageLength) };
}
