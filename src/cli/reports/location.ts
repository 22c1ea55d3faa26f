import type { Terminal } from '../terminal.ts';

/** Where a disk that is not connected is kept, to follow the name of a file on it. */
export function locationText(location: string | undefined, terminal: Terminal): string {
  return location === undefined ? '' : terminal.paint('dim', `  [${terminal.show(location)}]`);
}
