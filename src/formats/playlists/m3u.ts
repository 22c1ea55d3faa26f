import { AlcoveError } from '../../base/error.ts';
import { ANY_ENDING, linesOf, type ListEntry } from './entry.ts';
import { fileUrlOf, percentEncoded } from './file-url.ts';

export function* readM3u(text: string, file: string): Generator<ListEntry> {
  let number = 0;
  // DOS editors end a file with Ctrl-Z.
  for (const line of linesOf(text.replace(/\x1a$/, ''), ANY_ENDING, file)) {
    number++;
    const bare = line.trim();
    if (bare.startsWith('#EXT-X-')) {
      throw new AlcoveError('bad-input', 'this is an HLS stream, not a list of tracks', {
        position: { file, line: number },
      });
    }
    if (bare === '' || /^#(EXT|PLAYLIST:)/i.test(bare)) continue;
    yield bare.startsWith('#') ? { text: line, doubtful: true } : { text: line };
  }
}

/** An extended M3U. A path that a line can't hold is written as a URL: with `file:` if it is absolute. */
export function writeM3u(paths: Iterable<string>): string {
  let text = '#EXTM3U\n';
  for (const path of paths) text += `${lineFor(path)}\n`;
  return text;
}

function lineFor(path: string): string {
  if (/[\r\n]|\s$/.test(path) || !path.isWellFormed()) {
    return path.startsWith('/') ? fileUrlOf(path) : percentEncoded(path);
  }
  // Without `./`, players would take these for a comment, padding, a quoted path, the home folder or a URL.
  return /^([#\s"~]|[a-z][a-z\d+.-]*:)/i.test(path) ? `./${path}` : path;
}
