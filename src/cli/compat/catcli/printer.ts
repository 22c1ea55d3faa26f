// Rows as catcli prints them, in its native format or as CSV.
import type { Row } from '../../../app/compat/catcli/rows.ts';
import { formatSize, formatTime } from '../../../base/quantities.ts';
import type { Style, Terminal } from '../../terminal.ts';
import type { CatcliOptions } from './options.ts';

const CSV_COLUMNS = [
  'name',
  'type',
  'path',
  'size',
  'indexed_at',
  'maccess',
  'md5',
  'nbfiles',
  'free_space',
  'total_space',
  'meta',
] as const;

type CsvRecord = Partial<Record<(typeof CSV_COLUMNS)[number], string>>;

interface RowLayout {
  /** The lines that are drawn before a row of a tree. Such a row shows its name in place of its path. */
  treePrefix?: string;
  withStorage?: boolean;
}

export type RowPrinter = (row: Row, layout?: RowLayout) => void;

export function isCsv({ format }: CatcliOptions): boolean {
  return format?.includes('csv') ?? false;
}

export function sizeText(bytes: number, options: CatcliOptions): string {
  return options['raw-size'] ? String(bytes) : formatSize(bytes).replace(/B$/, '');
}

/** Prints the header, if the format has one, and returns the function that prints each row. */
export async function startListing(options: CatcliOptions, terminal: Terminal): Promise<RowPrinter> {
  if (!isCsv(options)) return nativePrinter(options, terminal);
  if (options.format === 'csv-with-header' || options.header) terminal.line(CSV_COLUMNS.join(','));
  const { stringify } = await import('csv-stringify/sync');
  return (row) => {
    const record = csvRecord(row, options);
    const cells = CSV_COLUMNS.map((column) => record[column] ?? '');
    const line = stringify([cells], { quoted: true, quoted_empty: true, escape_formulas: true, eof: false });
    terminal.line(terminal.show(line));
  };
}

function csvRecord(row: Row, options: CatcliOptions): CsvRecord {
  const { free = 0, total = 0, description, indexedAt } = row.storage;
  const common = {
    name: row.name,
    type: row.type === 'member' ? 'arc' : row.type,
    size: sizeText(row.size, options),
    indexed_at: timeText(indexedAt),
    nbfiles: row.children?.toString(),
  };
  if (row.type !== 'storage') return { ...common, path: row.path, maccess: timeText(row.mtime), md5: row.hash };
  return { ...common, free_space: sizeText(free, options), total_space: sizeText(total, options), meta: description };
}

function nativePrinter(options: CatcliOptions, terminal: Terminal): RowPrinter {
  const styled = (style: Style, text: string): string =>
    options['no-color'] ? terminal.show(text) : terminal.paint(style, terminal.show(text));
  const size = (bytes: number): string => sizeText(bytes, options);

  function storageLine(row: Row): string {
    const { free = 0, total = 0, indexedAt } = row.storage;
    const percentFree = total > 0 ? (100 * free) / total : 0;
    const facts = [
      `nbfiles:${row.children ?? 0}`,
      `totsize:${size(row.size)}`,
      `free:${percentFree.toFixed(1)}%`,
      `du:${size(Math.max(0, total - free))}/${size(total)}`,
    ];
    if (indexedAt !== undefined) facts.push(`date:${timeText(indexedAt)}`);
    return `storage: ${styled('yellow', row.name)} [${facts.join('|')}]`;
  }

  function memberLine({ name, archive }: Row): string {
    return `${styled('magenta', name)} ${styled('dim', `[archive:${archive}]`)}`;
  }

  function entryLine(row: Row, { treePrefix, withStorage }: RowLayout): string {
    const facts: string[] = [];
    if (row.type === 'dir') facts.push(`nbfiles:${row.children}`);
    else if (row.hash) facts.push(`md5:${row.hash}`);
    if (withStorage) facts.push(`storage:${row.storage.name}`);

    const title = treePrefix === undefined ? row.path : row.name;
    const words = treePrefix ? [treePrefix] : [];
    words.push(row.type === 'dir' ? styled('blue', title) : terminal.show(title));
    words.push(styled('green', size(row.size)));
    if (row.mtime !== undefined) words.push(styled('cyan', timeText(row.mtime)));
    if (facts.length > 0) words.push(styled('dim', `[${facts.join(',')}]`));
    return words.join(' ');
  }

  return (row, layout = {}) => {
    const prefix = layout.treePrefix ?? '';
    if (row.type === 'storage') terminal.line(prefix + storageLine(row));
    else if (row.type !== 'member') terminal.line(entryLine(row, layout));
    else if (options.archive) terminal.line(prefix + memberLine(row));
  };
}

function timeText(seconds: number | undefined): string {
  return seconds === undefined ? '' : formatTime(seconds * 1000);
}
