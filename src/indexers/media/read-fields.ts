import { extensionOf } from '../../base/entry-path.ts';
import { causeOf } from '../../base/error.ts';
import type { Fields } from '../../store/fields/fields.ts';
import { type MediaKind, mediaKindOf } from './kinds.ts';
import { MediaFile, type OnDisk } from './media-file.ts';

/**
 * What reading a file gave. A file that is `broken` stays so until it changes. One that is `unreadable` is tried again,
 * since the fault is with the disk or the permissions.
 */
export type Reading = { fields?: Fields } | { broken: string } | { unreadable: string };

const LONGEST_CAUSE = 200;

/** `size` is what the caller has on record. Tags must not be stored with the stamp of other contents. */
export async function readFields(path: string, size?: number, onDisk?: OnDisk): Promise<Reading> {
  let file: MediaFile;
  try {
    file = new MediaFile(path, onDisk);
  } catch (error) {
    return { unreadable: causeOf(error) };
  }
  try {
    if (size !== undefined && file.size !== size) return { unreadable: 'it has changed since the scan' };
    if (file.size === 0) return { broken: 'it is empty' };
    const parse = await parserFor(path);
    const reading = await parse(file, extensionOf(path)).then((fields) => ({ fields }), brokenBy);
    return file.diskError ? { unreadable: causeOf(file.diskError) } : reading;
  } finally {
    file.close();
  }
}

function brokenBy(error: unknown): Reading {
  const cause = causeOf(error).replace(/\p{Cc}+/gu, ' ');
  const isCutOff = /^End-Of-Stream|outside the bounds|out of range/.test(cause);
  return { broken: isCutOff ? 'it is cut off' : cause.slice(0, LONGEST_CAUSE) };
}

type Parser = (file: MediaFile, extension: string) => Promise<Fields | undefined>;

const parsers: Partial<Record<MediaKind, Parser>> = {};

/** Each library is loaded when the first file needs it. One that does not load fails the job, and marks no file as broken. */
async function parserFor(path: string): Promise<Parser> {
  const kind = mediaKindOf(path);
  if (kind === 'audio') return (parsers.audio ??= (await import('./audio.ts')).readAudio);
  if (kind === 'photo') return (parsers.photo ??= (await import('./photo.ts')).readPhoto);
  return (parsers.video ??= (await import('./video.ts')).readVideo);
}
