// The date, camera and size of a photo. Its format is told by its first bytes, and not by its name.
import { AlcoveError } from '../../base/error.ts';
import { type Fields, tidyFields } from '../../store/fields/fields.ts';
import { HEAD, numberOf, SparseCopy, type Tags, tagsIn, textOf } from './exif.ts';
import type { MediaFile } from './media-file.ts';
import { readRaw } from './raw.ts';
import { cameraFrom, takenFrom } from './tag-values.ts';

export interface Photo {
  /** Where a file has several blocks of tags, the first that has a value counts. */
  blocks: Tags[];
  /** Set where the tags give the size of some other picture in the file. */
  size?: Size;
}

export interface Size {
  width: number;
  height: number;
}

export async function readPhoto(file: MediaFile): Promise<Fields | undefined> {
  const { blocks, size = blocks.map(sizeIn).find(Boolean) } = await photoIn(file);
  const first = (valueIn: (tags: Tags) => string | undefined): string | undefined => blocks.map(valueIn).find(Boolean);
  const fields = tidyFields({
    taken: first(takenIn),
    camera: first(({ exif }) => cameraFrom(textOf(exif?.Make), textOf(exif?.Model))),
    ...size,
  });
  if (!fields) throw new AlcoveError('bad-input', 'it holds no picture');
  return fields;
}

/** How a photo must be turned to stand upright, as EXIF numbers it. */
export async function readOrientation(file: MediaFile): Promise<number | undefined> {
  return (await photoIn(file)).blocks.map(({ exif }) => numberOf(exif?.Orientation)).find(Boolean);
}

async function photoIn(file: MediaFile): Promise<Photo> {
  const head = file.read(0, HEAD);
  const raw = await readRaw(file, head);
  if (raw) return raw;
  const start = head.toString('latin1', 0, 12);
  if (start.startsWith('\xff\xd8')) return { blocks: [await tagsWithDate(jpegHead(file, head))] };
  if (start.startsWith('\x89PNG')) return { blocks: await withTrailingExif(file, head, 'eXIf', 4) };
  if (start.startsWith('WEBP', 8))
    return { blocks: await withTrailingExif(file, head, 'EXIF', 8), size: webpSize(head) };
  return { blocks: [await boxedTags(file, head)] };
}

function takenIn({ exif, xmp }: Tags): string | undefined {
  const dates = [
    exif?.DateTimeOriginal,
    exif?.DateTimeDigitized,
    xmp?.DateTimeOriginal,
    xmp?.DateCreated,
    xmp?.CreateDate,
  ];
  return dates.map((tag) => takenFrom(textOf(tag))).find(Boolean);
}

/** The picture's own header comes first, since editors leave the old size in EXIF. */
function sizeIn({ file, pngFile, riff, gif, exif }: Tags): Size | undefined {
  const candidates = [
    [file?.['Image Width'], file?.['Image Height']],
    [pngFile?.['Image Width'], pngFile?.['Image Height']],
    [riff?.ImageWidth, riff?.ImageHeight],
    [gif?.['Image Width'], gif?.['Image Height']],
    [exif?.PixelXDimension, exif?.PixelYDimension],
  ];
  for (const tags of candidates) {
    const [width, height] = tags.map(numberOf);
    if (width && height) return { width, height };
  }
  return undefined;
}

async function tagsWithDate(bytes: Uint8Array): Promise<Tags> {
  const tags = await tagsIn(bytes);
  const hasXmp = tags.metadataRange?.blocks.some(({ type }) => type === 'xmp');
  return hasXmp && !takenIn(tags) ? tagsIn(bytes, { withXmp: true }) : tags;
}

const START_OF_SCAN = 0xda;

/** A JPEG up to its pixels. Previews and depth maps can put megabytes of segments before the one that gives the size. */
function jpegHead(file: MediaFile, head: Buffer): Buffer {
  let end = 2;
  for (;;) {
    const segment = file.read(end, 4);
    if (segment.length < 4 || segment[0] !== 0xff || segment[1] === START_OF_SCAN) break;
    end += segment[1] === 0xff ? 1 : 2 + segment.readUInt16BE(2);
  }
  return end + 16 <= head.length ? head : file.read(0, end + 16);
}

/** PNG and WebP may have their EXIF after the pixels, in a chunk whose contents start `skip` bytes after its name. */
async function withTrailingExif(file: MediaFile, head: Buffer, chunk: string, skip: number): Promise<Tags[]> {
  const tags = await tagsWithDate(head);
  if (takenIn(tags) || file.size <= head.length) return [tags];
  const tail = file.tail(2 * HEAD);
  const at = tail.lastIndexOf(chunk);
  const contents = tail.subarray(at + skip);
  const exif = contents.subarray(contents.toString('latin1', 0, 4) === 'Exif' ? 6 : 0);
  const isExif = at >= 0 && ['II*\0', 'MM\0*'].includes(exif.toString('latin1', 0, 4));
  return isExif ? [tags, await tagsIn(exif)] : [tags];
}

/** ExifReader gives the size of a WebP only if that has an extended header. */
function webpSize(head: Buffer): Size | undefined {
  const chunk = head.length < 30 ? '' : head.toString('latin1', 12, 16);
  if (chunk === 'VP8 ') return { width: head.readUInt16LE(26) & 0x3fff, height: head.readUInt16LE(28) & 0x3fff };
  if (chunk !== 'VP8L') return undefined;
  const bits = head.readUInt32LE(21);
  return { width: (bits & 0x3fff) + 1, height: ((bits >> 14) & 0x3fff) + 1 };
}

/** HEIC and AVIF list at their start where their tags are, which can be anywhere. */
async function boxedTags(file: MediaFile, head: Buffer): Promise<Tags> {
  if (file.size <= head.length) return tagsWithDate(head);
  const copy = new SparseCopy(file);
  copy.fetch(0, HEAD);
  const blocks = (await tagsIn(copy.bytes)).metadataRange?.blocks ?? [];
  for (const { type, start, end } of blocks) if (type === 'exif' || type === 'xmp') copy.fetch(start, end);
  return tagsWithDate(copy.bytes);
}
