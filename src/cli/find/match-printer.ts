import { toBytes } from '../../base/bytes.ts';
import { locationOf } from '../../formats/entry-record.ts';
import type { Pattern } from '../../search/pattern.ts';
import type { Matches } from '../../search/query.ts';
import { withTimeLimit } from '../../search/time-limit.ts';
import type { Terminal } from '../terminal.ts';
import { highlighter } from './highlight.ts';

const HIGHLIGHT_LIMIT_MS = 10_000;

export interface MatchPrinter {
  print(matches: Matches): void;
  end?(): void;
}

/** Prints paths alone, which needs no object for each. */
export function pathPrinter(terminal: Terminal, ending: string, patterns: Pattern[]): MatchPrinter {
  const show = terminal.colour ? highlighter(patterns, terminal) : (path: string): string => terminal.show(path);
  return {
    print({ index, paths }) {
      const place = locationOf(index, '');
      const prefix = place && terminal.paint('magenta', terminal.show(place));
      // Colouring looks for every match in a path, and so can run away where the search did not.
      const shown = terminal.interactive ? withTimeLimit(HIGHLIGHT_LIMIT_MS, () => paths.map(show)) : paths;
      terminal.write(toBytes(prefix + shown.join(ending + prefix) + ending));
    },
  };
}
