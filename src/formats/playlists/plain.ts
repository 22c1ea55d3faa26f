import { linesOf, type ListEntry } from './entry.ts';

/**
 * PlaylistFS's format: a path a line, and no comments. A name may hold any byte but LF, so a CR stays in the text
 * for the literal path to be tried first. Only a file with no LF at all is taken to end its lines with CR.
 */
export function* readPlain(text: string, file: string): Generator<ListEntry> {
  for (const line of linesOf(text, text.includes('\n') ? /\n/ : /\r/, file)) {
    if (line !== '') yield line.trim() === '' ? { text: line, doubtful: true } : { text: line };
  }
}
