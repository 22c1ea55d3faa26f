// The tags, length and bit rate of audio, by music-metadata.
import { type IAudioMetadata, type IFormat, parseBuffer, parseFromTokenizer } from 'music-metadata';
import { AbstractRandomAccessTokenizer, EndOfStreamError, type INormalizedReadChunkOptions } from 'strtok3';
import { AlcoveError } from '../../base/error.ts';
import { type Fields, tidyFields } from '../../store/fields/fields.ts';
import { MAX_READ_BYTES, type MediaFile } from './media-file.ts';
import { yearFrom } from './tag-values.ts';

/** Gives the parser our budgeted, blocking reads. Its own take a trip to another thread for every few bytes. */
class Tokenizer extends AbstractRandomAccessTokenizer {
  readonly fileInfo: { size: number; path?: string };
  readonly #file: MediaFile;

  constructor(file: MediaFile, path: string | undefined) {
    super({ maxBufferSize: MAX_READ_BYTES });
    this.#file = file;
    this.fileInfo = { size: file.size, path };
  }

  protected readAt(target: Uint8Array, { position, length, mayBeLess }: INormalizedReadChunkOptions): Promise<number> {
    const bytes = this.#file.read(position, length);
    if (bytes.length < length && !mayBeLess) return Promise.reject(new EndOfStreamError());
    target.set(bytes);
    return Promise.resolve(bytes.length);
  }
}

/** How formats start, since a download often has the wrong extension. */
const SIGNATURES = [
  { at: 0, text: 'fLaC', extension: 'flac' },
  { at: 0, text: 'OggS', extension: 'ogg' },
  { at: 4, text: 'ftyp', extension: 'm4a' },
  { at: 8, text: 'WAVE', extension: 'wav' },
  { at: 0, text: '\x1a\x45\xdf\xa3', extension: 'mka' },
];

function parse(file: MediaFile, extension: string, skipCovers: boolean): Promise<IAudioMetadata> {
  const start = file.read(0, 12).toString('latin1');
  const format = SIGNATURES.find(({ at, text }) => start.startsWith(text, at))?.extension ?? extension;
  return parseFromTokenizer(new Tokenizer(file, `file.${format}`), { skipCovers, mkvUseIndex: true });
}

export async function readAudio(file: MediaFile, extension: string): Promise<Fields | undefined> {
  let metadata: IAudioMetadata;
  try {
    metadata = await parse(file, extension, true);
  } catch (error) {
    if (file.read(4, 4).toString('latin1') !== 'ftyp') throw error;
    // The library refuses an M4A with one wrong length, which players and MediaInfo pass over.
    return (await import('./video.ts')).readVideo(file);
  }
  const { format } = metadata;
  if (format.container === 'Ogg' && format.codec === 'FLAC') metadata = await oggFlacTags(file).catch(() => metadata);
  const common = { ...metadata.common, ...utf8InId3v1(file, format) };
  const duration = durationOf(file, format);
  const averageBitrate = duration ? (file.size * 8) / duration : undefined;
  const fields = tidyFields({
    title: common.title,
    artist: namesIn(file, metadata, ARTIST_TAG) ?? common.artist,
    albumartist: namesIn(file, metadata, ALBUM_ARTIST_TAG) ?? common.albumartist,
    album: common.album ?? namesIn(file, metadata, ALBUM_TAG)?.[0],
    genre: common.genre?.flatMap((genre) => genre.split(';')),
    year: common.year || yearFrom(common.date ?? common.releasedate),
    track: common.track.no,
    disc: common.disk.no,
    duration,
    bitrate: format.container === 'Ogg' || !format.bitrate ? averageBitrate : format.bitrate,
  });
  const isNoise = /^(MPEG|ADTS)/.test(format.container ?? '') && !format.tagTypes.length && !hasMpegFrames(file);
  if (isNoise || (!fields && !format.sampleRate)) throw new AlcoveError('bad-input', 'it holds no audio');
  return fields;
}

/** Where each text of an ID3v1 tag starts. */
const ID3V1_TEXTS = { title: 3, artist: 33, album: 63 };
const ID3V1_TEXT_BYTES = 30;

/** ID3v1 is meant to be Latin-1, as the library reads it, but ffmpeg and many Linux taggers write UTF-8. */
function utf8InId3v1(file: MediaFile, { tagTypes }: IFormat): Record<string, string> {
  const texts: Record<string, string> = {};
  if (tagTypes.join() !== 'ID3v1') return texts;
  const tag = file.tail(128);
  for (const [field, start] of Object.entries(ID3V1_TEXTS)) {
    const [padded = ''] = tag.toString('utf8', start, start + ID3V1_TEXT_BYTES).split('\0');
    // A long text may have been cut inside its last character.
    const text = padded.replace(/\ufffd$/, '').trim();
    if (/\P{ASCII}/u.test(text) && !text.includes('\ufffd')) texts[field] = text;
  }
  return texts;
}

/** The library does not read the tags of FLAC in Ogg. The first two pages, joined, are the start of a plain FLAC file. */
async function oggFlacTags(file: MediaFile): Promise<IAudioMetadata> {
  const [first, next] = oggPageAt(file, 0);
  const comments = Buffer.from(oggPageAt(file, next)[0]);
  const LAST_BLOCK = 0x80;
  comments.writeUInt8(comments.readUInt8(0) | LAST_BLOCK);
  return parseBuffer(Buffer.concat([first.subarray(first.indexOf('fLaC')), comments]), 'audio/flac');
}

/** A page has 26 bytes of header, then a count of its segments and their lengths. */
function oggPageAt(file: MediaFile, position: number): [contents: Buffer, end: number] {
  const lengths = file.read(position + 27, file.read(position + 26, 1).readUInt8(0));
  const start = position + 27 + lengths.length;
  const length = lengths.reduce((sum, each) => sum + each, 0);
  return [file.read(start, length), start + length];
}

const LONGEST_MPEG_FRAME = 4096;

/** Any bytes hold something that the library takes for a frame. In real audio, each frame starts with the same two. */
function hasMpegFrames(file: MediaFile): boolean {
  const sample = file.read(0, 16 * LONGEST_MPEG_FRAME);
  const counts = new Map<number, number>();
  for (let at = sample.indexOf(0xff); at >= 0; at = sample.indexOf(0xff, at + 1)) {
    const second = sample[at + 1] ?? 0;
    if (second >= 0xe0) counts.set(second, (counts.get(second) ?? 0) + 1);
  }
  return Math.max(0, ...counts.values()) >= sample.length / LONGEST_MPEG_FRAME;
}

/** The front cover, or else the first picture. */
export async function readCover(file: MediaFile, extension: string): Promise<Uint8Array | undefined> {
  const pictures = (await parse(file, extension, false)).common.picture ?? [];
  return (pictures.find(({ type }) => type === 'Cover (front)') ?? pictures[0])?.data;
}

// Some versions of iTunes put the three-letter names of ID3v2.2 in a later tag, where they end in a zero byte.
const ALBUM_TAG = /^TAL\0$/;
const ARTIST_TAG = /^(TPE?1\0?|(track:)?ARTIST|©ART|Author)$/i;
const ALBUM_ARTIST_TAG = /^(TPE?2\0?|ALBUM[ :]?ARTIST|aART|WM\/AlbumArtist)$/i;

/** The names as the file spells them. The library's own list mixes in the credits that other taggers add. */
function namesIn(file: MediaFile, { native, quality }: IAudioMetadata, tag: RegExp): string[] | undefined {
  for (const [type, tags] of Object.entries(native)) {
    // ID3v1 cuts names short, so it only counts as the last resort.
    const found = type === 'ID3v1' ? [] : tags.filter(({ id, value }) => tag.test(id) && value !== '');
    if (!found[0]) continue;
    const names = found.map(({ value }) => value).filter((value) => typeof value === 'string');
    // Before ID3v2.4, a slash parts two names, and the library obeys that. Players don't, or AC/DC would be two bands.
    const nullSeparated = `${type} ${found[0].id} uses non standard null-separator`;
    const wasSplitAtSlashes =
      /^ID3v2\.[23]/.test(type) && !quality.warnings.some(({ message }) => message.startsWith(nullSeparated));
    return wasSplitAtSlashes && names.length > 1 ? [rejoined(file, names)] : names;
  }
  return undefined;
}

/** The library has trimmed the names, so the tag is searched for the spelling with spaces. */
function rejoined(file: MediaFile, names: string[]): string {
  const spaced = names.join(' / ');
  const head = file.read(0, 16 * 1024);
  return head.includes(spaced, 0, 'latin1') || head.includes(Buffer.from(spaced, 'utf16le')) ? spaced : names.join('/');
}

/** For Ogg, and for MP3 without a length in its header, the library would have to read the whole file. */
function durationOf(file: MediaFile, { duration, container, codec, sampleRate, bitrate }: IFormat): number | undefined {
  if (duration) return duration;
  if (container !== 'Ogg') return bitrate ? (file.size * 8) / bitrate : undefined;
  const samples = lastOggPosition(file);
  const rate = codec === 'Opus' ? OPUS_RATE : sampleRate;
  return samples && rate ? samples / rate : undefined;
}

/** Opus counts its samples at this rate, whatever that of the recording was. */
const OPUS_RATE = 48_000;
const LONGEST_OGG_PAGE = 65_307;

/** Each page of an Ogg file gives the number of samples up to its end. */
function lastOggPosition(file: MediaFile): number | undefined {
  const tail = file.tail(LONGEST_OGG_PAGE);
  const page = tail.lastIndexOf('OggS\0', -14, 'latin1');
  return page < 0 ? undefined : Number(tail.readBigInt64LE(page + 6));
}
