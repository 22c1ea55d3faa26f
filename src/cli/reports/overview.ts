import { formatCount, formatSize, formatTime } from '../../base/quantities.ts';
import { printable } from '../../base/quoting.ts';
import { isoTime } from '../../formats/entry-record.ts';
import type { StoredIndex } from '../../store/indexes.ts';
import { columns } from '../columns.ts';
import { csvPrinter, jsonPrinter } from '../entries/record-printer.ts';
import type { Terminal } from '../terminal.ts';

const COLUMNS = ['name', 'kind', 'entries', 'size', 'free', 'total', 'hash', 'scanned', 'tags', 'description'] as const;

const scannedAt = ({ checked, scans }: StoredIndex): number | undefined => scans[0] && (checked?.at ?? scans[0].at);

/** A line for each catalog and database. It reads only their heads. */
export async function printOverview(indexes: StoredIndex[], format: string, terminal: Terminal): Promise<void> {
  const records = indexes.map((index) => {
    const { name, kind, tags, description, scans } = index;
    const { entries, size, free, total, hash } = scans[0] ?? {};
    const at = scannedAt(index);
    return {
      name,
      kind,
      entries,
      size,
      free,
      total,
      hash,
      scanned: at === undefined ? at : isoTime(at),
      tags,
      description,
    };
  });
  if (format === 'json') {
    const printer = jsonPrinter(terminal);
    printer.print(records);
    printer.end();
  } else if (format === 'csv') {
    (await csvPrinter(terminal, COLUMNS)).print(records.map((each) => ({ ...each, tags: each.tags.join(', ') })));
  } else if (format === 'paths') {
    for (const { name } of indexes) terminal.line(terminal.show(name));
  } else if (indexes.length === 0) {
    terminal.note('There is no catalog or database yet. `alcove add catalog NAME PATH` makes one.');
  } else {
    const heading = COLUMNS.map((name) => terminal.paint('dim', name.toUpperCase()));
    for (const line of columns([heading, ...indexes.map(cellsOf)], [2, 3, 4, 5])) terminal.line(line);
  }
}

function cellsOf(index: StoredIndex): string[] {
  const scan = index.scans[0];
  const at = scannedAt(index);
  return [
    index.name,
    index.kind,
    scan ? formatCount(scan.entries) : '-',
    ...[scan?.size, scan?.free, scan?.total].map((bytes) => (bytes === undefined ? '-' : formatSize(bytes))),
    scan?.hash ?? '-',
    at === undefined ? 'never' : formatTime(at).slice(0, -3),
    index.tags.join(',') || '-',
    index.description,
  ].map(printable);
}
