// Which files are read, by their extension. No other file is opened.
import { extensionOf } from '../../base/entry-path.ts';

export type MediaKind = 'audio' | 'photo' | 'video';

const RAW = 'arw cr2 cr3 dng nef nrw orf pef raf rw2 srw';

const EXTENSIONS: Record<MediaKind, string> = {
  audio: 'aac aif aifc aiff ape dff dsf flac m4a m4b mka mp2 mp3 mpc oga ogg opus spx wav wma wv',
  photo: `avif gif heic heif hif jpe jpeg jpg jxl png tif tiff webp ${RAW}`,
  // Not `ts`, which is far more often TypeScript.
  video: '3gp avi flv m2ts m4v mkv mov mp4 mpeg mpg mts ogv vob webm wmv',
};

const KINDS = new Map(
  (['audio', 'photo', 'video'] as const).flatMap((kind) =>
    EXTENSIONS[kind].split(' ').map((extension) => [extension, kind] as const),
  ),
);

export function mediaKindOf(path: string): MediaKind | undefined {
  const kind = KINDS.get(extensionOf(path));
  // macOS leaves a `._song.mp3` of attributes beside each file that it copies to a foreign disk.
  const isAppleDouble = kind !== undefined && path.startsWith('._', path.lastIndexOf('/') + 1);
  return isAppleDouble ? undefined : kind;
}

export function isMediaName(path: string): boolean {
  return mediaKindOf(path) !== undefined;
}

/** Whether a photo is in a camera's raw format. */
export function isRawName(path: string): boolean {
  return RAW.split(' ').includes(extensionOf(path));
}
