import { jsonText } from '../../base/quoting.ts';
import type { Cell } from '../../formats/csv-text.ts';
import { csvPrinter, jsonPrinter } from '../entries/record-printer.ts';
import type { Terminal } from '../terminal.ts';
import type { ReportFormat } from './options.ts';

/** How a report's items look in each format. In JSON they are as they are. */
export interface Layout<Item> {
  /** The key of the items in the JSON object, beside `summary`. */
  key: string;
  columns: readonly string[];
  /** Default: the item itself is the one row. */
  rows?(item: Item): object[];
  lines(item: Item): string[];
}

export interface ReportPrinter<Item> {
  print(item: Item): void;
  /** `sentence` goes to standard error, but for JSON, which holds `summary` instead. */
  end(summary: object, sentence: string): void;
}

export async function reportPrinter<Item extends object>(
  format: ReportFormat,
  terminal: Terminal,
  layout: Layout<Item>,
): Promise<ReportPrinter<Item>> {
  if (format === 'json') {
    let closing = '';
    const list = jsonPrinter(terminal, `{"${layout.key}":`, () => closing);
    return {
      print: (item) => list.print([item]),
      end(summary) {
        closing = `,"summary":${jsonText(summary)}}`;
        list.end();
      },
    };
  }
  const csv = format === 'csv' && (await csvPrinter(terminal, layout.columns));
  const cells = (row: object): Record<string, Cell> =>
    Object.fromEntries(
      Object.entries(row).map(([key, value]) => [key, Array.isArray(value) ? value.join(', ') : (value as Cell)]),
    );
  return {
    print(item) {
      if (csv) csv.print((layout.rows?.(item) ?? [item]).map(cells));
      else for (const line of layout.lines(item)) terminal.line(line);
    },
    end: (_summary, sentence) => terminal.note(sentence),
  };
}
