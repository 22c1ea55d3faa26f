import { formatSize } from '../../base/quantities.ts';
import type { Aspect, Difference } from '../../reports/compare/diff.ts';
import type { EntryType } from '../../store/snapshot/entry.ts';
import type { Terminal } from '../terminal.ts';
import type { ReportFormat } from './options.ts';
import { reportPrinter } from './report-printer.ts';
import { basisText, tallyText } from './tally.ts';

const MARKS = { added: ['+', 'green'], removed: ['-', 'red'], changed: ['~', 'yellow'] } as const;

interface Change extends Pick<Difference, 'path' | 'what' | 'by'> {
  change: keyof typeof MARKS;
  type: EntryType;
  sizeBefore?: number;
  sizeAfter?: number;
}

/** Prints what differs, and returns whether anything does. */
export async function printDifferences(
  differences: AsyncIterable<Difference>,
  format: ReportFormat,
  terminal: Terminal,
): Promise<boolean> {
  const printer = await reportPrinter<Change>(format, terminal, {
    key: 'changes',
    columns: ['change', 'path', 'type', 'what', 'by', 'sizeBefore', 'sizeAfter'],
    lines: (change) => [lineOf(change, terminal)],
  });
  const counts = { added: 0, removed: 0, changed: 0 };
  const compared = { hash: 0, 'name and size': 0, name: 0 };
  for await (const { change, path, before, after, what, by } of differences) {
    if (by) compared[by]++;
    if (change === 'same') continue;
    counts[change]++;
    const [sizeBefore, sizeAfter] = [before, after].map((entry) => (entry?.type === 'file' ? entry.size : undefined));
    printer.print({ change, path, type: (after ?? before)!.type, what, by, sizeBefore, sizeAfter });
  }
  const found = tallyText(counts);
  printer.end({ ...counts, compared }, `${found || 'No differences'}${basisText('files compared:', compared)}.`);
  return found !== '';
}

function lineOf({ change, path, type, what, sizeBefore = 0, sizeAfter = 0 }: Change, terminal: Terminal): string {
  const [mark, style] = MARKS[change];
  const [from, to] = [formatSize(sizeBefore), formatSize(sizeAfter)];
  const sizes = from === to ? `${sizeBefore}B -> ${sizeAfter}B` : `${from} -> ${to}`;
  const described = (aspect: Aspect): string => (aspect === 'size' ? `size ${sizes}` : aspect);
  const why = what.length > 0 ? terminal.paint('dim', `  (${what.map(described).join(', ')})`) : '';
  return `${terminal.paint(style, mark)} ${terminal.show(path || '.')}${type === 'dir' ? '/' : ''}${why}`;
}
