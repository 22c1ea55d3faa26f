// Hands ExifReader the parts of a photo that hold its tags. Given a path, it would read the whole file.
import ExifReader from 'exifreader';
import type { MediaFile } from './media-file.ts';

/** Only these are decoded. So a position never leaves the parser. */
const WANTED: ExifReader.IncludeTagsOptions = {
  exif: [
    ...['DateTimeOriginal', 'DateTimeDigitized', 'Make', 'Model', 'Orientation'],
    ...['ImageWidth', 'ImageLength', 'PixelXDimension', 'PixelYDimension', 'SubfileType', 'A100DataOffset'],
  ],
  file: true,
  png: true,
  riff: true,
  gif: true,
};
const WANTED_WITH_XMP = { ...WANTED, xmp: ['DateTimeOriginal', 'DateCreated', 'CreateDate'] };

/** The tags of nearly every photo lie within this many bytes of its start. */
export const HEAD = 64 * 1024;

/** A larger file is taken to end here. */
const LARGEST_SPARSE_COPY = 2 ** 30;

export type Tags = ExifReader.ExpandedTags;

/** XMP takes ten times as long to parse as all the rest, so it is only read on request. */
export function tagsIn(bytes: Uint8Array, { withXmp = false } = {}): Promise<Tags> {
  const includeTags = withXmp ? WANTED_WITH_XMP : WANTED;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return ExifReader.loadView(view, { expanded: true, async: true, includeOffsets: true, includeTags });
}

/** A file's bytes at their own positions, with zeros for all that was not fetched. Untouched zeros take no memory. */
export class SparseCopy {
  readonly bytes: Buffer;
  readonly #file: MediaFile;

  constructor(file: MediaFile) {
    this.#file = file;
    this.bytes = Buffer.alloc(Math.min(file.size, LARGEST_SPARSE_COPY));
  }

  fetch(start: number, end: number): void {
    const from = Math.max(0, start);
    const to = Math.min(end, this.bytes.length);
    if (from < to) this.bytes.set(this.#file.read(from, to - from), from);
  }
}

/** The first value of a tag, if it is a number. */
export function numberOf(tag: { value?: unknown } | undefined): number | undefined {
  const value: unknown = Array.isArray(tag?.value) ? tag.value[0] : tag?.value;
  return typeof value === 'number' && value > 0 ? value : undefined;
}

/** The first value of a tag, if it is text. */
export function textOf(tag: { value?: unknown } | undefined): string | undefined {
  const value: unknown = Array.isArray(tag?.value) ? tag.value[0] : tag?.value;
  return typeof value === 'string' ? value : undefined;
}
