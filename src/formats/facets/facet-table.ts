import { Readable } from 'node:stream';
import { AlcoveError, codeOf } from '../../base/error.ts';
import { type FacetRows, cleanText } from './facet-rows.ts';
import { delimiterOf, type TableLayout, layoutOf, SAMPLE_ROWS } from './table-layout.ts';
import { linesOf, MAX_LINE, type FacetText } from './facet-text.ts';

export interface TableOptions {
  /** The title of the column with the files' names. Default: the first. */
  key?: string;
  /** Is given the header's cells, and then each row's file name and values. */
  listener?: { header(titles: string[]): void; row(name: string, values: [string, string][]): void };
}

/** Reads Peek's TSV, or a table as a spreadsheet saves it. In a cell, `|` separates values. */
export async function readFacetTable(file: FacetText, rows: FacetRows, { key, listener }: TableOptions): Promise<void> {
  const delimiter = delimiterOf(file.start);
  const sample: string[][] = [];
  let layout: TableLayout | undefined;
  const addRow = (cells: string[], { titles, keyColumn }: TableLayout): void => {
    const name = cells[keyColumn]?.trim();
    if (!name) return;
    const repeatsHeader = titles.every((title, at) => title === cleanText(cells[at] ?? ''));
    if (repeatsHeader) return;
    const values = titles.flatMap((title, at) =>
      at === keyColumn ? [] : (cells[at] ?? '').split('|').map((value): [string, string] => [title, value]),
    );
    rows.add(name, values);
    listener?.row(name, values);
  };
  const processSample = (): TableLayout => {
    const found = layoutOf(sample, key, file.path);
    listener?.header(found.titles);
    for (const cells of sample.slice(found.headerRow + 1)) addRow(cells, found);
    return found;
  };
  const quoted = delimiter !== '\t' || (await isQuoted(file));
  for await (const cells of quoted ? parseRows(file, delimiter) : splitAtTabs(file)) {
    if (layout) {
      addRow(cells, layout);
    } else if (cells.some((cell) => cell.trim())) {
      sample.push(cells);
      if (sample.length === SAMPLE_ROWS) layout = processSample();
    }
  }
  if (!layout) processSample();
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
    skip_empty_lines: true,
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
