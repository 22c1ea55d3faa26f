import { locationOf } from '../../formats/entry-record.ts';
import type { Pattern } from '../../search/pattern.ts';
import type { Matches } from '../../search/query.ts';
import { withTimeLimit } from '../../search/time-limit.ts';
import type { Terminal } from '../terminal.ts';
import { HIGHLIGHT_LIMIT_MS, highlighter } from './highlight.ts';

export interface MatchPrinter {
  /** `location` is where the disk is kept, if it is not connected. */
  print(matches: Matches, location?: string): void;
  end?(): void;
}

/** Prints paths alone, which needs no object for each. */
export function pathPrinter(terminal: Terminal, ending: string, patterns: Pattern[]): MatchPrinter {
  const show = terminal.colour ? highlighter(patterns, terminal) : (path: string): string => terminal.show(path);
  return {
    print(matches) {
      const place = locationOf(matches.index, '');
      if (!terminal.interactive) return terminal.write(matches.lines(place, ending));
      const prefix = place && terminal.paint('magenta', terminal.show(place));
      const shown = withTimeLimit(HIGHLIGHT_LIMIT_MS, () => matches.paths.map((path) => show(path)));
      terminal.write(prefix + shown.join(ending + prefix) + ending);
    },
  };
}
