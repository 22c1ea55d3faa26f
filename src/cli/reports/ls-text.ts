// The two things that `ls` prints for people: a table of the indexes, and a drawing of a tree.
import type { IndexSummary, Trees } from '../../app/browse/ls.ts';
import { nameOf } from '../../base/entry-path.ts';
import { formatCount, formatSize, formatTime } from '../../base/quantities.ts';
import { printable } from '../../base/quoting.ts';
import { columns } from '../columns.ts';
import { detailsOf, marksOf, styledName } from '../entries/long-line.ts';
import type { Terminal } from '../terminal.ts';
import { tallyText } from './tally.ts';

const TABLE_COLUMNS = [
  'name',
  'kind',
  'entries',
  'size',
  'free',
  'total',
  'hash',
  'scanned',
  'tags',
  'description',
] satisfies (keyof IndexSummary)[];

export const OVERVIEW_COLUMNS = [
  ...TABLE_COLUMNS,
  'label',
  'uuid',
  'location',
  'lastSeen',
  'lastVerified',
  'rotted',
  'unconfirmed',
  'unseen',
] satisfies (keyof IndexSummary)[];

const NUMBER_COLUMNS = [2, 3, 4, 5];

const EXTRA_CELLS: Record<string, (index: IndexSummary) => string> = {
  location: ({ location = '' }) => location,
  problems: ({ rotted = 0, unconfirmed = 0, unseen = 0 }) => tallyText({ rotted, unconfirmed, unseen }),
};

export function printOverviewTable(indexes: IndexSummary[], terminal: Terminal): void {
  if (indexes.length === 0) {
    terminal.note('There is no catalog or database yet. `alcove add catalog NAME PATH` makes one.');
    return;
  }
  // These columns appear only when they have something to say.
  const extras = Object.entries(EXTRA_CELLS).filter(([, cellOf]) => indexes.some(cellOf));
  const names = [...TABLE_COLUMNS, ...extras.map(([name]) => name)];
  const heading = names.map((name) => terminal.paint('dim', name.toUpperCase()));
  const rows = indexes.map((index) => [
    ...cellsOf(index),
    ...extras.map(([, cellOf]) => printable(cellOf(index) || '-')),
  ]);
  for (const line of columns([heading, ...rows], NUMBER_COLUMNS)) terminal.line(line);
}

function cellsOf(index: IndexSummary): string[] {
  return [
    index.name,
    index.kind,
    index.entries === undefined ? '-' : formatCount(index.entries),
    ...[index.size, index.free, index.total].map((bytes) => (bytes === undefined ? '-' : formatSize(bytes))),
    index.hash ?? '-',
    index.scanned === undefined ? 'never' : formatTime(Date.parse(index.scanned)).slice(0, -':00'.length),
    index.tags.join(',') || '-',
    index.description,
  ].map(printable);
}

/** One folder alone is a plain list. Anything more is drawn as a tree under its title. */
export async function drawTrees({ pieces, nested }: Trees, terminal: Terminal): Promise<void> {
  // For each depth, the lines that lead down from the folders above.
  const indents: string[] = [];
  for await (const { index, title, listsContents, byWildcard, branches } of pieces) {
    const isPlainList = listsContents && !nested && !byWildcard;
    for (const { entry, depth, last } of branches) {
      if (depth === 0 && isPlainList) continue;
      let connector = '';
      if (depth > 0 && !isPlainList) {
        const indent = indents[depth] ?? '';
        connector = indent + (last ? '└── ' : '├── ');
        indents[depth + 1] = indent + (last ? '    ' : '│   ');
      }
      const name = depth === 0 ? title : nameOf(entry.path) + (entry.type === 'dir' ? '/' : '');
      const details = index.kind === 'Catalog' ? detailsOf(entry) : '';
      terminal.line(
        terminal.paint('dim', details + connector) + styledName(terminal, entry, name) + marksOf(terminal, entry),
      );
    }
  }
}
