import { type Entry, locationOf } from '../../formats/entry-record.ts';
import type { Pattern } from '../../search/pattern.ts';
import { withTimeLimit } from '../../search/time-limit.ts';
import { detailsOf, marksOf, styledName } from '../entries/long-line.ts';
import type { Terminal } from '../terminal.ts';
import { HIGHLIGHT_LIMIT_MS, highlighter } from './highlight.ts';
import type { MatchPrinter } from './match-printer.ts';

/** Red is for what the patterns match, so here an archive has no colour of its own. */
const COLOURS: Partial<Record<Entry['type'], 'blue' | 'cyan'>> = { dir: 'blue', link: 'cyan' };

/** Prints the lines of `ls -l`, with the catalog's name and what the patterns match in colour. */
export function longPrinter(terminal: Terminal, ending: string, patterns: Pattern[]): MatchPrinter {
  const highlight = highlighter(patterns, terminal);
  function nameOf(place: string, entry: Entry): string {
    if (!terminal.colour) return styledName(terminal, entry, place + entry.path);
    const catalog = place && terminal.paint('magenta', terminal.show(place));
    const target = entry.type === 'link' && entry.target !== undefined ? ` -> ${terminal.show(entry.target)}` : '';
    return catalog + highlight(entry.path, COLOURS[entry.type]) + target;
  }
  return {
    print({ index, entries }) {
      const place = locationOf(index, '');
      const lines = (): string[] =>
        entries.map((entry) => detailsOf(entry) + nameOf(place, entry) + marksOf(terminal, entry) + ending);
      terminal.write((terminal.colour ? withTimeLimit(HIGHLIGHT_LIMIT_MS, lines) : lines()).join(''));
    },
  };
}
