// Finds how a table was saved, from its first rows.
import { AlcoveError } from '../../base/error.ts';
import { didYouMean } from '../../base/suggest.ts';
import { splitLines } from '../text.ts';
import { cleanText } from './facet-rows.ts';

export const SAMPLE_ROWS = 50;

/** The separator that splits the most lines alike. Names are full of commas, so the others win a tie. */
export function delimiterOf(start: string): string {
  const stated = /^"?sep=([^\r\n"])/i.exec(start)?.[1];
  if (stated) return stated;
  const lines = splitLines(start)
    .filter((line) => line.trim() && !line.startsWith('#'))
    .slice(0, SAMPLE_ROWS);
  const unquoted = lines.map((line) => line.replace(/"[^"]*"/g, ''));
  // Peek's rows may be short, and no name holds a tab.
  if (unquoted.filter((line) => line.includes('\t')).length * 3 >= lines.length) return '\t';
  const score = (delimiter: string): number => {
    const widths = unquoted.map((line) => line.split(delimiter).length).filter((width) => width > 1);
    return Math.max(0, ...widths.map((width) => widths.filter((other) => other === width).length));
  };
  return ['\t', ';', ',', '|'].reduce((best, other) => (score(other) > score(best) ? other : best));
}

export interface TableLayout {
  headerRow: number;
  titles: string[];
  /** The column with the files' names. */
  keyColumn: number;
}

/** The header is the first row that has about as many cells as the fullest. This skips a caption above it. */
export function layoutOf(sample: string[][], key: string | undefined, file: string): TableLayout {
  const refuse = (message: string, remedy: string): AlcoveError =>
    new AlcoveError('bad-input', message, { remedy, position: { file } });
  const filled = sample.map((cells) => (cells[0]?.startsWith('# ') ? 0 : cells.filter((cell) => cell.trim()).length));
  const most = Math.max(0, ...filled);
  const headerRow = filled.findIndex((count) => count > 1 && count > most * 0.67);
  if (headerRow < 0) {
    throw refuse(
      most === 0 ? 'the file is empty' : 'this is no table, gamelist or DAT',
      'A table needs a header row, a column of file names, and a column for each facet.',
    );
  }
  const titles = sample[headerRow]!.map(cleanText);
  const column =
    key === undefined
      ? defaultKeyColumn(titles, sample.slice(headerRow + 1))
      : titles.findIndex((title) => title.toLowerCase() === cleanText(key).toLowerCase());
  if (column < 0) {
    throw refuse(`no column is named "${key}"`, didYouMean(key!, titles) ?? `Its columns are ${titles.join(', ')}.`);
  }
  const extension = /\.[a-z\d]{2,4}$/i.exec(titles[column]!)?.[0];
  if (extension && sample[headerRow + 1]?.[column]?.endsWith(extension)) {
    throw refuse(
      `the table has no header: it starts with "${titles[column]}"`,
      'Add a first row that names the columns.',
    );
  }
  return { headerRow, titles, keyColumn: column };
}

/** The first column in use, unless that holds no files' names and a later one plainly does. */
function defaultKeyColumn(titles: string[], rows: string[][]): number {
  const holdsFiles = (column: number): boolean =>
    rows.some((cells) => /\.[a-z][a-z\d]{1,3}\s*$/i.test(cells[column] ?? ''));
  const first = titles.findIndex((title, column) => title || rows.some((cells) => cells[column]?.trim()));
  const titled = titles.findIndex((title, column) => /^(rom|file)[ _]?(name)?$/i.test(title) && holdsFiles(column));
  return titled >= 0 && !holdsFiles(first) ? titled : first;
}
