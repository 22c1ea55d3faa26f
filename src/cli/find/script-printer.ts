import { diskDescriptionOf } from '../../app/search/find-disk.ts';
import { nodeExecutable, programPath } from '../../base/installation.ts';
import { jsonText, printable, shellWord } from '../../base/quoting.ts';
import type { Matches } from '../../search/query.ts';
import type { Terminal } from '../terminal.ts';
import type { MatchPrinter } from './match-printer.ts';

const HEADER = `#!/bin/sh
# Runs its arguments, as a command, on each match.
[ $# -gt 0 ] || set -- ls -ld`;

/** `$skip` is empty or the command `:`, which does nothing with the rest of its line. */
const DISK_FUNCTIONS = `# Each disk is looked for first. One that is not connected is skipped: connect it, and run the script again.
# SOURCE_1, SOURCE_2 and so on say where each disk is mounted, and are checked. With UNCHECKED=1 they are not.
skipped=
run_alcove() {
  if [ -x "$node" ] && [ -f "$program" ]; then "$node" "$program" "$@"; else alcove "$@"; fi
}
# Takes a catalog's name, its variable's name and value, and its disk. Sets $source, or else $skip.
use_disk() {
  skip=
  if [ -n "$3" ] && { [ -z "$4" ] || [ "\${UNCHECKED:-}" = 1 ]; }; then
    source=$3
    return
  fi
  # The dot protects a name that ends in a line break.
  if [ -n "$4" ] && source=$(run_alcove finddisk -- "$4" "$3" && echo .); then
    source=\${source%??}
    return
  fi
  [ -n "$4" ] || printf '%s\\n' "The disk is not known: set $2 to the folder where it is mounted." >&2
  printf 'Skipped %s.\\n' "$1" >&2
  skip=: skipped=1
}`;

type Index = Matches['index'];

/** Prints a shell script. Archive members are left out, since no path leads to them. */
export function scriptPrinter(terminal: Terminal): MatchPrinter {
  // The catalogs' matches wait for the end, because what SOURCE means depends on how many catalogs have any.
  const catalogs = new Map<string, { index: Index; paths: string[] }>();
  const line = (text: string): void => terminal.line(terminal.show(text));
  terminal.line(HEADER);
  return {
    print({ index, entries }) {
      const paths = entries.filter(({ member }) => !member).map(({ path }) => path);
      if (index.kind === 'Database') {
        for (const path of paths) line(`"$@" ${shellWord(path)}`);
      } else if (paths.length > 0) {
        const catalog = catalogs.get(index.folder) ?? { index, paths: [] };
        catalogs.set(index.folder, catalog);
        for (const path of paths) catalog.paths.push(path);
      }
    },
    end() {
      if (catalogs.size === 0) return;
      line(`node=${shellWord(nodeExecutable())} program=${shellWord(programPath('bin/alcove'))}`);
      terminal.line(DISK_FUNCTIONS);
      for (const [at, { index, paths }] of [...catalogs.values()].entries()) {
        line(diskLine(index, paths, at + 1, catalogs.size === 1));
        for (const path of paths) line(`$skip "$@" "$source"/${shellWord(path)}`);
      }
      terminal.line('status=$?\n[ -z "$skipped" ] || exit 1\nexit "$status"');
    },
  };
}

/** SOURCE alone serves a script for one disk. With several, it would send the matches of all to one folder. */
function diskLine(index: Index, paths: string[], number: number, isOnly: boolean): string {
  const variable = isOnly ? 'SOURCE' : `SOURCE_${number}`;
  const value = isOnly ? '${SOURCE_1:-${SOURCE:-}}' : `\${${variable}:-}`;
  const description = diskDescriptionOf(index, paths);
  const disk = description ? shellWord(jsonText(description)) : "''";
  return `use_disk ${shellWord(printable(index.name))} ${variable} "${value}" ${disk}`;
}
