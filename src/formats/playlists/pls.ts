import { AlcoveError } from '../../base/error.ts';
import { ANY_ENDING, linesOf, type ListEntry } from './entry.ts';

const PLS_HEADER = /^[ \t]*\[playlist\][ \t]*$/im;

/** Tracks in the order of their numbers. `NumberOfEntries` is often wrong, and is ignored. */
export function readPls(text: string, file: string): ListEntry[] {
  const tracks: { number: number; text: string }[] = [];
  for (const line of linesOf(text, ANY_ENDING, file)) {
    const [, number, path] = /^\s*file(\d+)\s*=(.*)$/is.exec(line) ?? [];
    if (path?.trim()) tracks.push({ number: Number(number), text: path });
  }
  if (tracks.length === 0 && text.trim() !== '' && !PLS_HEADER.test(text)) {
    throw new AlcoveError('bad-input', 'this is no PLS list: it has neither [playlist] nor a File1= line', {
      position: { file },
      remedy: 'If it holds a path a line, give it the ending .m3u.',
    });
  }
  return tracks.sort((a, b) => a.number - b.number).map((track) => ({ text: track.text }));
}
