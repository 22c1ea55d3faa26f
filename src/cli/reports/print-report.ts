import type { Findings, Listing } from '../../app/operation.ts';
import { jsonText } from '../../base/quoting.ts';
import { csvPrinter, jsonPrinter, type Printer } from '../entries/record-printer.ts';
import type { Terminal } from '../terminal.ts';
import type { ReportFormat } from './options.ts';

/** How a report looks as text and as CSV. JSON needs no layout: it is the report as it is. */
export interface Layout<Item> {
  /** The CSV header. */
  columns: readonly string[];
  /** An item's CSV rows. By default the item itself is the one row. */
  rows?: (item: Item) => object[];
  /** An item as text. */
  lines: (item: Item) => string[];
  /** The summary as a sentence for standard error. It is asked for after the last item. */
  closingNote?: () => string;
  /** Set it if items come slowly, so that each reaches a pipe at once. */
  unbuffered?: boolean;
}

type Report<Item> = Listing<Item> | Findings<string, Item, object>;

/** Prints an operation's listing or findings, as the items come. */
export async function printReport<Item extends object>(
  report: Report<Item>,
  format: ReportFormat,
  terminal: Terminal,
  layout: Layout<Item>,
): Promise<void> {
  // It is made after the first batch, so that a report that fails at once leaves no CSV header behind.
  let printer: Printer<Item> | undefined;
  for await (const batch of report.batches) {
    printer ??= await printerFor(report, format, terminal, layout);
    printer.print(batch);
    if (layout.unbuffered) terminal.flush();
  }
  printer ??= await printerFor(report, format, terminal, layout);
  printer.end();
  if (format !== 'json' && layout.closingNote) terminal.note(layout.closingNote());
}

async function printerFor<Item extends object>(
  report: Report<Item>,
  format: ReportFormat,
  terminal: Terminal,
  { columns, rows, lines }: Layout<Item>,
): Promise<Printer<Item>> {
  switch (format) {
    case 'json':
      if (!('key' in report)) return jsonPrinter(terminal);
      return jsonPrinter(terminal, `{"${report.key}":`, () => `,"summary":${jsonText(report.summary)}}`);
    case 'csv': {
      const csv = await csvPrinter(terminal, columns);
      return { print: (items) => csv.print(rows ? items.flatMap(rows) : items), end: () => csv.end() };
    }
    case 'text':
      return {
        print(items) {
          for (const item of items) for (const line of lines(item)) terminal.line(line);
        },
        end: () => undefined,
      };
  }
}
