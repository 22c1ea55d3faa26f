import { diskRootOf } from '../../app/search/refine.ts';
import { shellWord } from '../../base/quoting.ts';
import type { Terminal } from '../terminal.ts';
import type { MatchPrinter } from './match-printer.ts';

const HEADER = `#!/bin/sh
# Runs its arguments, as a command, on each match. SOURCE says where a catalog's disk is mounted.
[ $# -gt 0 ] || set -- ls -ld`;

/** Prints a shell script. Archive members are left out, since no path leads to them. */
export function scriptPrinter(terminal: Terminal): MatchPrinter {
  let folder: string | undefined;
  terminal.line(HEADER);
  return {
    print({ index, entries }) {
      const inCatalog = index.kind === 'Catalog';
      if (inCatalog && folder !== index.folder) {
        folder = index.folder;
        const root = diskRootOf(index);
        terminal.line(terminal.show(`source=${root?.startsWith('/') ? shellWord(root) : ''}`));
        terminal.line('source=${SOURCE:-${source:?set SOURCE to the folder where the disk is mounted}}');
      }
      for (const { path, member } of entries) {
        if (!member) terminal.line(terminal.show(`"$@" ${inCatalog ? '"$source"/' : ''}${shellWord(path)}`));
      }
    },
  };
}
