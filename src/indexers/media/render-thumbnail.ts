// Makes the thumbnail of one file: a photo turned upright, the cover of a track, or a frame of a video.
import { spawn } from 'node:child_process';
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp, { type Sharp } from 'sharp';
import { extensionOf } from '../../base/entry-path.ts';
import { codeOf } from '../../base/error.ts';
import { LruCache } from '../../base/lru-cache.ts';
import { THUMBNAIL_SIDE } from '../../store/thumbnails.ts';
import { isRawName, mediaKindOf } from './kinds.ts';
import type { MediaFile } from './media-file.ts';

const MAX_SECONDS = 20;

/** Larger pictures are refused before they are decoded. */
const INPUT = { limitInputPixels: 250_000_000, failOn: 'error' } as const;

/** A picture; `none` for a file that has no picture or a broken one; or the program that this file needs. */
export type Rendering = { picture: Buffer } | 'none' | { needs: string };

// The cache would keep files open, under names that later stand for other files.
sharp.cache(false);
// Several files are rendered at once, which uses the cores better than several threads for each.
sharp.concurrency(1);

export async function renderThumbnail(file: MediaFile, path: string): Promise<Rendering> {
  const kind = mediaKindOf(path);
  if (kind === 'audio') return renderCover(file, path);
  if (kind === 'video') return renderFrame(file);
  if (isRawName(path)) return renderPreview(file);
  // By its descriptor, since sharp can't open a name that is not UTF-8.
  const rendering = await shrink(sharp(`/proc/self/fd/${file.fd}`, INPUT).autoOrient());
  return rendering === 'none' && /^(hei[cf]|hif)$/.test(extensionOf(path)) ? renderHeic(file) : rendering;
}

/** The picture carries no tags, so no position is kept in it either. */
async function shrink(image: Sharp): Promise<Rendering> {
  const small = image.resize(THUMBNAIL_SIDE, THUMBNAIL_SIDE, { fit: 'inside', withoutEnlargement: true });
  try {
    return { picture: await small.timeout({ seconds: MAX_SECONDS }).webp({ quality: 70, effort: 2 }).toBuffer() };
  } catch {
    return 'none';
  }
}

/** The tracks of an album follow each other, and have one cover. */
const recentCovers = new LruCache<string, Promise<Rendering>>(8);

async function renderCover(file: MediaFile, path: string): Promise<Rendering> {
  const { readCover } = await import('./audio.ts');
  const cover = await readCover(file, extensionOf(path)).catch(() => undefined);
  if (!cover?.length) return 'none';
  const key = hash('sha256', cover);
  const rendering = recentCovers.get(key) ?? shrink(sharp(cover, INPUT).autoOrient());
  recentCovers.set(key, rendering);
  return rendering;
}

const PREVIEWS_WITHIN = 8 * 1024 * 1024;
const MOST_PREVIEWS = 8;
const JPEG_START = Buffer.from([0xff, 0xd8, 0xff]);

/** What turns a picture upright, for each EXIF orientation: mirror it, then rotate it by so many degrees. */
const TURNS: Record<number, [mirror: boolean, degrees: number]> = {
  2: [true, 0],
  3: [false, 180],
  4: [true, 180],
  5: [true, 270],
  6: [false, 90],
  7: [true, 90],
  8: [false, 270],
};

/** A raw file holds JPEG previews. The first that is large enough is taken, or else the last that can be shown. */
async function renderPreview(file: MediaFile): Promise<Rendering> {
  const { readOrientation } = await import('./photo.ts');
  const [mirror, degrees] = TURNS[(await readOrientation(file).catch(() => undefined)) ?? 1] ?? [false, 0];
  const bytes = file.read(0, PREVIEWS_WITHIN);
  let best: Rendering = 'none';
  let at = bytes.indexOf(JPEG_START);
  for (let tried = 0; at >= 0 && tried < MOST_PREVIEWS; tried++, at = bytes.indexOf(JPEG_START, at + 1)) {
    const preview = sharp(bytes.subarray(at), INPUT);
    const rendering = await shrink(preview.clone().flop(mirror).rotate(degrees));
    if (rendering === 'none') continue;
    best = rendering;
    if ((await preview.metadata()).width >= THUMBNAIL_SIDE) break;
  }
  return best;
}

/** Only containers. A playlist that is named like a video would make ffmpeg open other files and addresses. */
const VIDEO_FORMATS = 'mov,matroska,avi,asf,flv,mpeg,mpegts,mpegvideo,ogg';

/** Many videos open with black, so a later frame is tried first. */
async function renderFrame(file: MediaFile): Promise<Rendering> {
  for (const seconds of ['3', '0']) {
    const input = ['-protocol_whitelist', 'file', '-format_whitelist', VIDEO_FORMATS, '-ss', seconds, '-i', CHILD_FILE];
    const output = ['-frames:v', '1', '-vf', 'scale=iw*sar:ih', '-c:v', 'mjpeg', '-q:v', '3', '-f', 'image2pipe', '-'];
    const frame = await outputOf('ffmpeg', ['-v', 'quiet', '-nostdin', '-threads', '1', ...input, ...output], file);
    if (!frame) return { needs: 'ffmpeg' };
    if (frame.length > 0) return shrink(sharp(frame, INPUT));
  }
  return 'none';
}

/** The published build of sharp can't decode HEIC. */
async function renderHeic(file: MediaFile): Promise<Rendering> {
  const folder = fs.mkdtempSync(join(tmpdir(), 'alcove-'));
  try {
    const output = join(folder, 'thumbnail.png');
    const ran = await outputOf('heif-thumbnailer', ['-s', String(THUMBNAIL_SIDE), CHILD_FILE, output], file);
    return ran ? await shrink(sharp(output, INPUT)) : { needs: 'heif-thumbnailer' };
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** A program gets the open file, and never its name. */
const CHILD_FILE = '/proc/self/fd/3';

/** What a program prints; nothing if it fails, and undefined if it is not installed. */
function outputOf(program: string, args: string[], file: MediaFile): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'ignore', file.fd] });
    const timer = setTimeout(() => child.kill('SIGKILL'), MAX_SECONDS * 1000).unref();
    const chunks: Buffer[] = [];
    child.stdout?.on('data', (chunk: Buffer) => chunks.push(chunk));
    child.on('error', (error) => (codeOf(error) === 'ENOENT' ? resolve(undefined) : reject(error)));
    child.on('close', (code) => {
      clearTimeout(timer);
      resolve(Buffer.concat(code === 0 ? chunks : []));
    });
  });
}
