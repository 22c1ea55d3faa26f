import { formatSize, formatTime } from '../../base/quantities.ts';
import type { Entry } from '../../formats/entry-record.ts';
import type { Terminal } from '../terminal.ts';

const LETTERS = { file: '-', dir: 'd', link: 'l', fifo: 'p', socket: 's', block: 'b', char: 'c' };

/** The mode, size and time that stand before a name, in columns of fixed width. */
export function detailsOf(entry: Entry): string {
  const size = entry.size === undefined ? '-' : formatSize(entry.size);
  const time = entry.mtime === undefined ? '-' : formatTime(entry.mtime * 1000);
  return `${modeText(entry)}  ${size.padStart(7)}  ${time.padEnd(19)}  `;
}

/** `text`, which names the entry, coloured by its type and followed by a link's target. */
export function styledName(terminal: Terminal, entry: Entry, text: string): string {
  const shown = terminal.show(text);
  if (entry.type === 'dir') return terminal.paint('blue', shown);
  if (entry.type !== 'link') return entry.archive ? terminal.paint('red', shown) : shown;
  return terminal.paint('cyan', shown) + (entry.target === undefined ? '' : ` -> ${terminal.show(entry.target)}`);
}

function modeText({ type, mode }: Entry): string {
  if (mode === undefined) return LETTERS[type].padEnd(10, '?');
  const triple = (shift: number, special: number, letters: string): string => {
    const bits = mode >> shift;
    return (bits & 4 ? 'r' : '-') + (bits & 2 ? 'w' : '-') + (mode & special ? letters : '-x').charAt(bits & 1);
  };
  return LETTERS[type] + triple(6, 0o4000, 'Ss') + triple(3, 0o2000, 'Ss') + triple(0, 0o1000, 'Tt');
}
