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

/** What is wrong with an entry, to follow its name. */
export function marksOf(terminal: Terminal, { rotted, unconfirmed, unseen }: Entry): string {
  if (rotted !== undefined) return terminal.paint('red', `  (rotted, found ${formatTime(rotted)})`);
  if (unseen !== undefined) return terminal.paint('yellow', `  (unseen: ${terminal.show(unseen)})`);
  return unconfirmed ? terminal.paint('yellow', '  (hash unconfirmed)') : '';
}

/** As `ls -l` shows it. */
function modeText({ type, mode }: Entry): string {
  if (mode === undefined) return LETTERS[type].padEnd(10, '?');
  const owner = permissionText(mode >> 6, mode & 0o4000 ? 'Ss' : '-x');
  const group = permissionText(mode >> 3, mode & 0o2000 ? 'Ss' : '-x');
  const others = permissionText(mode, mode & 0o1000 ? 'Tt' : '-x');
  return LETTERS[type] + owner + group + others;
}

/** `executeLetters` are the letters for the execute bit when it is off and when it is on. */
function permissionText(bits: number, executeLetters: string): string {
  return (bits & 4 ? 'r' : '-') + (bits & 2 ? 'w' : '-') + executeLetters.charAt(bits & 1);
}
