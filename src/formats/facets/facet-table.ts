import { Readable } from 'node:stream';
import { AlcoveError, codeOf } from '../../base/error.ts';
import { counted } from '../../base/quantities.ts';
import { plainAmpersands } from '../../store/facets/values.ts';
import { splitLines } from '../text.ts';
import { namesAGame } from './table-columns.ts';
import { type FacetRows, cleanText } from './facet-rows.ts';
import { delimiterOf, type TableLayout, type TableRow, layoutOf, SAMPLE_ROWS } from './table-layout.ts';
import { linesOf, MAX_LINE, type FacetText } from './facet-text.ts';

export interface TableOptions {
  /** The title of the column with the files' names. Default: see `defaultKey`. */
  key?: string;
  /** Is given the header's cells, and then each row's file name and values. */
  listener?: { header(titles: string[]): void; row(name: string, values: [string, string][]): void };
}

/** How many faulty rows are named. The rest are counted. */
const MAX_NAMED_ROWS = 5;
const MAX_NAME_PIECES = 12;

/** Reads Peek's TSV, or a table as a spreadsheet saves it. In a cell, `|` separates values. */
export async function readFacetTable(file: FacetText, rows: FacetRows, { key, listener }: TableOptions): Promise<void> {
  const delimiter = delimiterOf(file.start);
  const sample: TableRow[] = [];
  let layout: TableLayout | undefined;
  let faults = 0;
  const report = (line: number, fault: string): void => {
    faults++;
    if (faults <= MAX_NAMED_ROWS) rows.warn(`Line ${line} ${fault}`);
  };
  const addRow = (row: TableRow, found: TableLayout): void => {
    const { titles, keyColumn, idColumns } = found;
    const cells = fitToHeader(row, found, delimiter, report);
    const name = cells[keyColumn]?.trim();
    if (!name || isRule(name)) return;
    if (/[\r\n]/.test(name))
      return report(row.line, 'is left out: its name runs over several lines. Look for a stray ".');
    const repeatsHeader = titles.every((title, at) => title === cleanText(cells[at] ?? ''));
    if (repeatsHeader) return;
    const values = titles.flatMap((title, at) => {
      const isFacet = at !== keyColumn && (!idColumns.includes(at) || rows.isAskedFor(title));
      return isFacet ? (cells[at] ?? '').split('|').map((value): [string, string] => [title, value]) : [];
    });
    const otherName = plainAmpersands(cells[found.otherKeyColumn ?? -1] ?? '').trim();
    rows.add(name, values, { otherName });
    listener?.row(name, values);
  };
  const processSample = (): TableLayout => {
    const found = layoutOf(sample, key, file.path);
    if (found.doubt) rows.warn(found.doubt);
    rows.isArcadeTable = found.otherKeyColumn !== undefined;
    listener?.header(found.titles);
    for (const row of sample) if (row.line > found.headerLine) addRow(row, found);
    return found;
  };
  const quoted = delimiter !== '\t' || (await isQuoted(file));
  let line = 1;
  for await (const cells of quoted ? parseRows(file, delimiter) : splitAtTabs(file)) {
    const row = { line, cells };
    line += 1 + countLineEnds(cells);
    if (layout) {
      addRow(row, layout);
    } else if (cells.some((cell) => cell.trim() && !isRule(cell))) {
      sample.push(row);
      if (sample.length === SAMPLE_ROWS) layout = processSample();
    }
  }
  if (!layout) processSample();
  if (faults > MAX_NAMED_ROWS)
    rows.warn(`${counted(faults - MAX_NAMED_ROWS, 'more row has', 'more rows have')} such faults.`);
}

/** The line that Markdown draws under a header. */
function isRule(cell: string): boolean {
  return /^\s*:?-{3,}:?\s*$/.test(cell);
}

/** A quoted cell can hold line ends. */
function countLineEnds(cells: string[]): number {
  let count = 0;
  for (const cell of cells) if (cell.includes('\n') || cell.includes('\r')) count += splitLines(cell).length - 1;
  return count;
}

/** Reports a row that goes on past the last title. If the cause is plainly a separator in its name, that is joined again. */
function fitToHeader(
  { line, cells }: TableRow,
  { titles, keyColumn }: TableLayout,
  delimiter: string,
  report: (line: number, fault: string) => void,
): string[] {
  const width = Math.max(keyColumn, titles.findLastIndex(Boolean)) + 1;
  if (cells.length <= width) return cells;
  const length = cells.findLastIndex((cell) => cell.trim()) + 1;
  const counts = `has ${Math.max(length, width + 1)} cells, and the header has ${width}`;
  const isWhole = (name: string): boolean => name.split('(').length === name.split(')').length && namesAGame(name);
  const mostPieces = isWhole(cells[keyColumn] ?? '') ? 1 : Math.min(cells.length - width + 1, MAX_NAME_PIECES);
  for (let pieces = 2; pieces <= mostPieces; pieces++) {
    // The parser has trimmed the space that follows a comma in a name. Lists of languages have none: (En,Fr).
    const joined = cells.slice(keyColumn, keyColumn + pieces).join(`${delimiter} `);
    const name = joined.replace(/(?<=[(,] ?[A-Z][a-z],) (?=[A-Z][a-z][,)])/g, '');
    const isSplitName = cells.length - pieces + 1 >= titles.length && length - pieces + 1 <= width;
    if (!isSplitName || !isWhole(name)) continue;
    report(line, `${counts}. Its name is read as "${name}"; put that in quotes.`);
    return cells.toSpliced(keyColumn, pieces, name);
  }
  if (length > width) {
    report(line, `${counts}. The extra ones are left out. If a value holds a separator, put it in quotes.`);
  }
  return cells;
}

function* splitAtTabs(file: FacetText): Generator<string[]> {
  for (const line of linesOf(file)) yield line.split('\t');
}

/** A spreadsheet quotes cells in a TSV and Peek's scanner does not, so quotes count only if they all obey the rules. */
async function isQuoted(file: FacetText): Promise<boolean> {
  if (!hasQuotes(file)) return false;
  try {
    // The rows are not needed, only whether parsing them fails.
    for await (const cells of parseRows(file, '\t')) void cells;
    return true;
  } catch (error) {
    if (codeOf(error) === 'bad-input') return false;
    throw error;
  }
}

function hasQuotes(file: FacetText): boolean {
  for (const chunk of file.chunks()) if (chunk.includes('"')) return true;
  return false;
}

async function* parseRows(file: FacetText, delimiter: string): AsyncGenerator<string[]> {
  const { parse, CsvError } = await import('csv-parse');
  const parser = parse({
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: delimiter !== '\t',
    ltrim: delimiter !== '\t',
    max_record_size: MAX_LINE,
  });
  const source = Readable.from(file.chunks()).on('error', (error) => parser.destroy(error));
  try {
    yield* source.pipe(parser) as AsyncIterable<string[]>;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === 'CSV_MAX_RECORD_SIZE' ? 'a row is over 1 MiB long' : 'a quote is not closed';
    throw new AlcoveError('bad-input', `${cause}, after row ${parser.info.records}`, {
      remedy: 'Look for a stray " there, or save the table again.',
      position: { file: file.path, line: parser.info.lines },
    });
  } finally {
    source.destroy();
  }
}
