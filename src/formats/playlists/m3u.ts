import { AlcoveError } from '../../base/error.ts';
import { ANY_ENDING, entryOf, linesOf, type ListEntry, MAX_LINES } from './entry.ts';
import { fileUrlOf, percentEncoded } from './file-url.ts';

/** Tags of HLS. Other tags that start alike, such as Poweramp's `#EXT-X-RATING`, stand in ordinary lists. */
const HLS_TAG =
  /^[ \t]*#EXT-X-(VERSION|TARGETDURATION|MEDIA|STREAM-INF|I-FRAME|ENDLIST|PLAYLIST-TYPE|KEY|MAP|BYTERANGE|DISCONTINUITY|PROGRAM-DATE|DATERANGE|SESSION-|INDEPENDENT-|START|ALLOW-CACHE|PART|DEFINE)/m;

export function refuseHls(text: string, file: string): void {
  const tag = text.includes('#EXT-X-') ? HLS_TAG.exec(text) : null;
  if (!tag) return;
  const line = text.slice(0, tag.index).split(ANY_ENDING, MAX_LINES).length;
  throw new AlcoveError('bad-input', 'this is an HLS stream, not a list of tracks', { position: { file, line } });
}

export function* readM3u(text: string, file: string): Generator<ListEntry> {
  /** From an `#EXTINF` whose track has not come yet. */
  let title: string | undefined;
  // DOS editors end a file with Ctrl-Z.
  for (const line of linesOf(text.replace(/\x1a$/, ''), ANY_ENDING, file)) {
    const bare = line.trim();
    if (/^#EXTINF/i.test(bare)) {
      if (title !== undefined) yield entryOf([], title);
      title = bare.slice(bare.indexOf(',') + 1);
    }
    if (bare === '' || /^#(EXT|PLAYLIST:)/i.test(bare)) continue;
    title = undefined;
    yield bare.startsWith('#') ? { text: line, doubtful: true } : { text: line };
  }
  if (title !== undefined) yield entryOf([], title);
}

/** An extended M3U. A path that a line can't hold is written as a URL: with `file:` if it is absolute. */
export function writeM3u(paths: Iterable<string>): string {
  let text = '#EXTM3U\n';
  for (const path of paths) text += `${lineFor(path)}\n`;
  return text;
}

/** A path as a line of an M3U. */
export function lineFor(path: string): string {
  if (/[\r\n]|\s$/.test(path) || !path.isWellFormed()) {
    return path.startsWith('/') ? fileUrlOf(path) : percentEncoded(path);
  }
  // Without `./`, players would take these for a comment, padding, a quoted path, the home folder or a URL.
  return /^([#\s"~]|[a-z][a-z\d+.-]*:)/i.test(path) ? `./${path}` : path;
}
