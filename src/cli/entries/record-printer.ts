import { jsonText } from '../../base/quoting.ts';
import { type Cell, loadCsvText } from '../../formats/csv-text.ts';
import type { Terminal } from '../terminal.ts';

/** Prints a list as it comes. */
export interface Printer<T> {
  print(items: readonly T[]): void;
  end(): void;
}

/** One JSON array with an item on each line, between `before` and whatever `after` gives at the end. */
export function jsonPrinter(terminal: Terminal, before = '', after = (): string => ''): Printer<unknown> {
  let count = 0;
  return {
    print(items) {
      for (const item of items) {
        terminal.write(count === 0 ? `${before}[\n` : ',\n');
        terminal.write(jsonText(item));
        count++;
      }
    },
    end() {
      const closing = count === 0 ? `${before}[]` : '\n]';
      terminal.line(closing + after());
    },
  };
}

/** A header, then a row for each record. A list goes in one cell, with commas between its items. */
export async function csvPrinter<Column extends string>(
  terminal: Terminal,
  columns: readonly Column[],
): Promise<Printer<Partial<Record<Column, Cell | string[]>>>> {
  const csvText = await loadCsvText();
  const shown = (cell: Cell | string[]): Cell => {
    if (Array.isArray(cell)) return terminal.show(cell.join(', '));
    return typeof cell === 'string' ? terminal.show(cell) : cell;
  };
  terminal.write(csvText([[...columns]]));
  return {
    print: (records) => terminal.write(csvText(records.map((record) => columns.map((name) => shown(record[name]))))),
    end: () => undefined,
  };
}
