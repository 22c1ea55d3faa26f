import { type Entry, ENTRY_COLUMNS, entryRecord, type IndexRef, locationOf } from '../../formats/entry-record.ts';
import type { Terminal } from '../terminal.ts';
import { detailsOf, marksOf, styledName } from './long-line.ts';
import { csvPrinter, jsonPrinter } from './record-printer.ts';

export const ENTRY_FORMATS = ['paths', 'long', 'json', 'csv'] as const;

export type EntryFormat = (typeof ENTRY_FORMATS)[number];

export interface EntryPrinter {
  /** `diskLocation` is where the catalog's disk is kept. */
  print(index: IndexRef, entries: readonly (Entry & { fields?: object })[], diskLocation?: string): void;
  /** Call it even after no entries: JSON needs its brackets. */
  end(): void;
}

/** `ending` follows each entry in the formats that are lines. */
export async function entryPrinter(format: EntryFormat, terminal: Terminal, ending = '\n'): Promise<EntryPrinter> {
  if (format === 'json' || format === 'csv') {
    const records =
      format === 'json' ? jsonPrinter(terminal) : await csvPrinter(terminal, [...ENTRY_COLUMNS, 'location']);
    return {
      print: (index, entries, location) =>
        records.print(entries.map((entry) => ({ ...entryRecord(index, entry), location, fields: entry.fields }))),
      end: () => records.end(),
    };
  }
  const line = (entry: Entry, location: string): string =>
    format === 'long'
      ? detailsOf(entry) + styledName(terminal, entry, location) + marksOf(terminal, entry)
      : terminal.show(location);
  return {
    print(index, entries) {
      for (const entry of entries) terminal.write(line(entry, locationOf(index, entry.path)) + ending);
    },
    end: () => undefined,
  };
}
