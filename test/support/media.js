// Real media files, made by ffmpeg, exiftool and sharp.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import sharp from 'sharp';
import { openFields } from '../../src/store/fields/store.ts';
import { readIndex } from '../../src/store/indexes.ts';

export const TONE = ['-f', 'lavfi', '-i', 'sine=duration=2'];
export const FILM = ['-f', 'lavfi', '-i', 'testsrc=duration=1:size=320x180:rate=5'];

export const ffmpeg = (...args) => execFileSync('ffmpeg', ['-v', 'error', '-nostdin', '-y', ...args.flat()]);

/** ffmpeg's arguments for these tags. */
export const tagged = (tags) => Object.entries(tags).flatMap(([name, value]) => ['-metadata', `${name}=${value}`]);

/** A picture whose left half is red and whose right half is blue. */
export function picture(width = 600, height = 400) {
  const red = { create: { width: width / 2, height, channels: 3, background: 'red' } };
  return sharp(red).extend({ right: width / 2, background: 'blue' });
}

/** A JPEG as a camera writes it, with a position. */
export function photo(taken, { orientation = 1, width, height } = {}) {
  return picture(width, height)
    .withMetadata({ orientation })
    .withExifMerge({
      IFD0: { Make: 'Canon', Model: 'Canon EOS 5D' },
      IFD2: { DateTimeOriginal: taken },
      IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 3230/100' },
    })
    .jpeg()
    .toBuffer();
}

let silence;

/**
 * A short MP3 with an ID3v2.4 tag of these text frames, such as `{ TIT2: 'So What' }`, and perhaps a JPEG as its cover.
 * No program is run for each.
 */
export function mp3(frames, cover) {
  silence ??= ffmpeg(TONE, '-b:a', '32k', '-id3v2_version', '0', '-write_xing', '0', '-f', 'mp3', '-');
  const syncsafe = (size) => Buffer.from([21, 14, 7, 0].map((shift) => (size >> shift) & 0x7f));
  const contents = Object.entries(frames).map(([id, value]) => [id, Buffer.from(`\x03${value}`)]);
  if (cover) contents.push(['APIC', Buffer.concat([Buffer.from('\0image/jpeg\0\x03\0'), cover])]);
  const body = Buffer.concat(
    contents.flatMap(([id, bytes]) => [Buffer.from(id), syncsafe(bytes.length), Buffer.alloc(2), bytes]),
  );
  return Buffer.concat([Buffer.from('ID3\x04\0\0'), syncsafe(body.length), body, silence]);
}

/** An index's fields by path, or undefined if it has none. */
export function fieldsOf({ paths }, kind, name) {
  const store = openFields(readIndex(paths, { kind, name }).folder);
  const records = store && [...store.records()];
  store?.close();
  return records && Object.fromEntries(records.map(({ path, fields }) => [path, fields]));
}

/** Changes a file's contents and puts its times back, as some taggers do. */
export function rewriteInPlace(path, contents) {
  const { mtimeNs } = fs.statSync(path, { bigint: true });
  fs.writeFileSync(path, contents);
  execFileSync('touch', ['-d', `@${mtimeNs / 10n ** 9n}.${String(mtimeNs % 10n ** 9n).padStart(9, '0')}`, path]);
}
