// Which of users' files a browser may show, by their extensions. The page reads this list too, so it needs nothing of Node.
import { extensionOf } from '../../base/entry-path.ts';

const TEXT = 'text/plain; charset=utf-8';

/** Markup is listed as plain text, so that it is read and never run. */
const TEXT_EXTENSIONS = `txt md markdown rst adoc org tex log nfo csv tsv json yaml yml toml ini cfg conf cue m3u m3u8 pls
  srt vtt lrc html htm xhtml xml css js ts py c h sh`;

const TYPES = new Map([
  ...Object.entries({
    jpg: 'image/jpeg',
    jpeg: 'image/jpeg',
    png: 'image/png',
    gif: 'image/gif',
    webp: 'image/webp',
    avif: 'image/avif',
    bmp: 'image/bmp',
    svg: 'image/svg+xml',
    mp3: 'audio/mpeg',
    flac: 'audio/flac',
    ogg: 'audio/ogg',
    oga: 'audio/ogg',
    opus: 'audio/ogg',
    m4a: 'audio/mp4',
    m4b: 'audio/mp4',
    aac: 'audio/aac',
    wav: 'audio/wav',
    mp4: 'video/mp4',
    m4v: 'video/mp4',
    mov: 'video/mp4',
    webm: 'video/webm',
    mkv: 'video/webm',
    ogv: 'video/ogg',
  }),
  ...TEXT_EXTENSIONS.split(/\s+/).map((extension) => [extension, TEXT] as const),
]);

/** Undefined for a file that can only be downloaded. */
export function mediaTypeOf(name: string): string | undefined {
  return TYPES.get(extensionOf(name));
}
