import { type Change, diff } from '../../app/compare/diff.ts';
import { formatSize } from '../../base/quantities.ts';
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
    'A and B are each NAME[:PATH] or a folder. Lists what B adds (+), lacks (-) and has changed (~). With A alone, ' +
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
    'exit-code': { help: 'exit 1 if anything differs' },
    ...REPORT_OPTIONS,
  },
  async run(args, options, context) {
    const { terminal } = context;
    const { archives, metadata, hash, ignore } = options;
    const back = options.back === undefined ? undefined : wholeNumber('--back', options.back);
    const input = { args, back, archives, sizeOnly: options['size-only'], metadata, hash, ignore };
    const result = await diff.run(input, context);
    const { summary } = result.findings;
    await printReport(result.findings, formatOf(options), terminal, {
      columns: ['change', 'path', 'type', 'what', 'by', 'sizeBefore', 'sizeAfter'],
      lines: (change) => [lineOf(change, terminal)],
      closingNote() {
        const { compared, ...counts } = summary;
        return `${tallyText(counts) || 'No differences'}${basisText('files compared:', compared)}.`;
      },
    });
    const differs = summary.added + summary.removed + summary.changed + result.unreadable() > 0;
    return options['exit-code'] && differs ? 1 : 0;
  },
});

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
