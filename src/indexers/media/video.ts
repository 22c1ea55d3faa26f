// The length, size and date of video, by MediaInfo.
import { mediaInfoFactory, type MediaInfo, type Track } from 'mediainfo.js';
import { AlcoveError } from '../../base/error.ts';
import { type Fields, tidyFields } from '../../store/fields/fields.ts';
import { MAX_READ_BYTES, type MediaFile } from './media-file.ts';
import { cameraFrom, takenFrom, yearFrom } from './tag-values.ts';

const CHUNK = 64 * 1024;

/** MediaInfo goes on to sample frames for facts that are not wanted here. So much is read in one run, and no more. */
const LONGEST_RUN = MAX_READ_BYTES / 2;

let analyser: Promise<MediaInfo> | undefined;

export async function readVideo(file: MediaFile): Promise<Fields | undefined> {
  const tracks = await tracksOf(file);
  const general = tracks.find((track) => track['@type'] === 'General');
  const video = tracks.find((track) => track['@type'] === 'Video');
  if (!general || tracks.length < 2) throw new AlcoveError('bad-input', 'it holds no audio or video');
  const extra = (general.extra ?? {}) as Record<string, string | undefined>;
  const date = extra.com_apple_quicktime_creationdate ?? general.Recorded_Date;
  const make = extra.com_apple_quicktime_make ?? extra.com_android_manufacturer;
  const model = extra.com_apple_quicktime_model ?? extra.com_android_model;
  return tidyFields({
    title: general.Title,
    artist: general.Performer?.split(' / '),
    albumartist: general.Album_Performer,
    album: general.Album,
    genre: general.Genre?.split(' / '),
    year: yearFrom(general.Recorded_Date),
    track: general.Track_Position,
    disc: general.Part_Position,
    duration: general.Duration,
    bitrate: general.OverallBitRate,
    taken: takenFrom(date) ?? creationTime(general.Encoded_Date),
    camera: cameraFrom(make ?? general.Encoded_Hardware_CompanyName, model ?? general.Encoded_Hardware_Name),
    width: video?.Width,
    height: video?.Height,
  });
}

async function tracksOf(file: MediaFile): Promise<readonly Track[]> {
  analyser ??= mediaInfoFactory({ chunkSize: CHUNK });
  const mediaInfo = await analyser;
  const readChunk = (length: number, position: number): Uint8Array =>
    file.bytesRead < LONGEST_RUN ? file.read(position, length) : new Uint8Array();
  try {
    return (await mediaInfo.analyzeData(file.size, readChunk)).media?.track ?? [];
  } catch (error) {
    // A fault may leave the WebAssembly instance in any state.
    analyser = undefined;
    throw new AlcoveError('bad-input', error instanceof AlcoveError ? error.message : 'its structure is damaged');
  }
}

/** A container whose time was never set gives the start of its calendar. */
function creationTime(text: string | undefined): string | undefined {
  const taken = takenFrom(text);
  return taken === undefined || /^(1904|1970|2001)-01-01T00:00:00$/.test(taken) ? undefined : taken;
}
