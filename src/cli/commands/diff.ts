import { type Change, diff } from '../../app/compare/diff.ts';
import { nameOf, parentOf } from '../../base/entry-path.ts';
import { counted, formatSize } from '../../base/quantities.ts';
import { wholeNumber } from '../arguments.ts';
import { defineCommand } from '../command.ts';
import { formatOf, REPORT_OPTIONS } from '../reports/options.ts';
import { printReport } from '../reports/print-report.ts';
import { basisText, tallyText } from '../reports/tally.ts';
import type { Terminal } from '../terminal.ts';

const MARKS = { added: ['+', 'green'], removed: ['-', 'red'], changed: ['~', 'yellow'] } as const;

export default defineCommand({
  summary: 'Compare a catalog with its previous scan, another catalog or a folder',
  usage: 'A [B]',
  arity: [1, 2],
  description:
    'A and B are each NAME[:PATH] or a folder. Lists what B adds (+), lacks (-), has changed (~) and has moved (>). With A alone, ' +
    'it lists what the last scan changed. Files are compared by hash where both have one of the same sort, else by size and time.',
  examples: ['alcove diff backup', 'alcove diff backup offsite', 'alcove diff backup:photos ~/Pictures'],
  completes: 'indexes',
  errorExit: 2,
  options: {
    back: { value: 'N', help: 'take A as it was N scans ago (default: 1 with A alone, else 0)' },
    archives: { short: 'a', help: 'compare the members of archives too' },
    'size-only': { help: 'without hashes, take files of one size for the same whatever their times' },
    metadata: { help: 'also list changes of mode and time alone' },
    hash: { help: "read all of a folder's files, not just those whose time has changed" },
    ignore: { value: 'PATTERN', multiple: true, help: "leave this out of a folder, beside the catalog's own `ignore`" },
    'no-moves': { help: 'list what has moved as removed and added' },
    'exit-code': { help: 'exit 1 if anything differs, or could not be seen' },
    ...REPORT_OPTIONS,
  },
  async run(args, options, context) {
    const { terminal } = context;
    const { archives, metadata, hash, ignore } = options;
    const back = options.back === undefined ? undefined : wholeNumber('--back', options.back);
    const input = {
      args,
      back,
      archives,
      sizeOnly: options['size-only'],
      metadata,
      hash,
      ignore,
      noMoves: options['no-moves'],
    };
    const findings = await diff.run(input, context);
    const { summary } = findings;
    await printReport(findings, formatOf(options), terminal, {
      columns: ['change', 'path', 'type', 'what', 'by', 'sizeBefore', 'sizeAfter', 'movedFrom', 'movedTo'],
      lines: textLayout(terminal),
      closingNote() {
        const { added, removed, changed, moved = 0, unseen, compared } = summary;
        const counts = tallyText({ added: added - moved, removed: removed - moved, changed, moved });
        const unread = unseen ? `; ${counted(unseen, 'place')} could not be seen` : '';
        return `${counts || 'No differences'}${basisText('files compared:', compared)}${unread}.`;
      },
    });
    const differs = summary.added + summary.removed + summary.changed + (summary.unseen ?? 0) > 0;
    return options['exit-code'] && differs ? 1 : 0;
  },
});

/** A move is one line, at its old path. What only went along with its folder has none. */
function textLayout(terminal: Terminal): (change: Change) => string[] {
  const newPaths = new Map<string, string>();
  return (change) => {
    const { path, type, movedFrom, movedTo } = change;
    if (movedFrom !== undefined) return [];
    if (movedTo === undefined) return [lineOf(change, terminal)];
    newPaths.set(path, movedTo);
    const hasSameName = nameOf(path).normalize() === nameOf(movedTo).normalize();
    if (hasSameName && newPaths.get(parentOf(path)) === parentOf(movedTo)) return [];
    const slash = type === 'dir' ? '/' : '';
    return [`${terminal.paint('cyan', '>')} ${terminal.show(`${path}${slash} -> ${movedTo}${slash}`)}`];
  };
}

function lineOf(change: Change, terminal: Terminal): string {
  const [mark, style] = MARKS[change.change];
  const name = terminal.show(change.path || '.') + (change.type === 'dir' ? '/' : '');
  const aspects = change.what.map((aspect) => (aspect === 'size' ? sizeChangeText(change) : aspect));
  const why = aspects.length > 0 ? terminal.paint('dim', `  (${aspects.join(', ')})`) : '';
  return `${terminal.paint(style, mark)} ${name}${why}`;
}

/** Exact sizes are given if rounding would hide the change. */
function sizeChangeText({ sizeBefore = 0, sizeAfter = 0 }: Change): string {
  const before = formatSize(sizeBefore);
  const after = formatSize(sizeAfter);
  return before === after ? `size ${sizeBefore}B -> ${sizeAfter}B` : `size ${before} -> ${after}`;
}
