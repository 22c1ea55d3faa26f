import { AlcoveError } from '../../base/error.ts';
import { ANY_ENDING, entryOf, linesOf, type ListEntry } from './entry.ts';

const PLS_HEADER = /^[ \t]*\[playlist\][ \t]*$/im;

/** Tracks in the order of their numbers. `NumberOfEntries` is often wrong, and is ignored. */
export function readPls(text: string, file: string): ListEntry[] {
  const tracks: { number: number; entry: ListEntry }[] = [];
  const titles = new Map<number, string>();
  for (const line of linesOf(text, ANY_ENDING, file)) {
    const [, key, digits, value = ''] = /^\s*(file|title)(\d+)\s*=(.*)$/is.exec(line) ?? [];
    if (key === undefined) continue;
    const number = Number(digits);
    if (key.toLowerCase() === 'file' && value.trim()) tracks.push({ number, entry: { text: value } });
    else if (!titles.get(number)) titles.set(number, value);
  }
  if (tracks.length === 0 && text.trim() !== '' && !PLS_HEADER.test(text)) {
    throw new AlcoveError('bad-input', 'this is no PLS list: it has neither [playlist] nor a File1= line', {
      position: { file },
      remedy: 'If it holds a path a line, give it the ending .m3u.',
    });
  }
  for (const { number } of tracks) titles.delete(number);
  for (const [number, title] of titles) tracks.push({ number, entry: entryOf([], title) });
  return tracks.sort((a, b) => a.number - b.number).map(({ entry }) => entry);
}
