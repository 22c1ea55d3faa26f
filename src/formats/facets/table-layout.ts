// Finds how a table was saved, from its first rows.
import { AlcoveError } from '../../base/error.ts';
import { didYouMean } from '../../base/suggest.ts';
import { splitLines } from '../text.ts';
import { cleanText } from './facet-rows.ts';
import {
  defaultKey,
  isFileName,
  isTitleOfNames,
  isUsualTitle,
  type KeyChoice,
  namesAGame,
  otherKeyOf,
} from './table-columns.ts';

export const SAMPLE_ROWS = 50;
/** How many rows of several cells may stand above a header that has few of the usual titles. */
const MAX_NOTE_ROWS = 5;
const DELIMITERS = ['\t', ';', ',', '|'];

/** The separator that splits the most lines alike. Names are full of commas, so the others win a tie. */
export function delimiterOf(start: string): string {
  const stated = /^"?sep=([^\r\n"])/i.exec(start)?.[1];
  if (stated) return stated;
  const lines = splitLines(start)
    .filter((line) => line.trim() && !line.startsWith('#'))
    .slice(0, SAMPLE_ROWS);
  const unquoted = lines.map((line) => line.replace(/"[^"]*"/g, ''));
  // A header is free of the commas and bars that names and values hold, so it tells best.
  for (const line of lines.slice(0, 5)) {
    const splitsTitles = (delimiter: string): boolean =>
      line.split(delimiter).filter((cell) => isUsualTitle(cell.replaceAll('"', '').trim())).length >= 2;
    const found = DELIMITERS.find(splitsTitles);
    if (found !== undefined) return found;
  }
  // Peek's rows may be short, and no name holds a tab.
  if (unquoted.filter((line) => line.includes('\t')).length * 3 >= lines.length) return '\t';
  const score = (delimiter: string): number => {
    const widths = unquoted.map((line) => line.split(delimiter).length).filter((width) => width > 1);
    return Math.max(0, ...widths.map((width) => widths.filter((other) => other === width).length));
  };
  return DELIMITERS.reduce((best, other) => (score(other) > score(best) ? other : best));
}

export interface TableRow {
  /** The line of the file on which it starts. */
  line: number;
  cells: string[];
}

export interface TableLayout extends KeyChoice {
  headerLine: number;
  titles: string[];
  /** A second column that may hold the files' names. */
  otherKeyColumn?: number;
  /** A warning, if nothing confirms that the header is one. */
  doubt?: string;
}

/** `sample` is the first rows that are not empty. */
export function layoutOf(sample: TableRow[], key: string | undefined, file: string): TableLayout {
  const refuse = (message: string, remedy: string, line?: number): AlcoveError =>
    new AlcoveError('bad-input', message, { remedy, position: { file, line } });
  const isKey = (title: string): boolean => key !== undefined && title.toLowerCase() === cleanText(key).toLowerCase();
  const rows = sample.map(({ line, cells }) => ({ line, cells: cells.map(cleanText) }));
  const candidates = rows.filter(mayBeHeader);
  const header = candidates.find(({ cells }) => cells.some(isKey)) ?? headerAmong(candidates);
  const body = rows.filter(({ line }) => header && line > header.line).map(({ cells }) => cells);
  const isNamed = header?.cells.some((cell) => isKey(cell) || isUsualTitle(cell));
  if (!header || (!isNamed && !isRegular(header.cells, body))) {
    throw refuse(
      rows.length === 0 ? 'the file is empty' : 'this is no table, gamelist or DAT',
      'A table needs a header row, a column of file names, and a column for each facet.',
    );
  }
  if (!header.cells.some(isKey) && isData(header.cells, body)) {
    const message = `the table has no header: it starts with "${header.cells.find(Boolean)}"`;
    throw refuse(message, 'Add a first row that names the columns.', header.line);
  }

  const titles = hasRowNumbersWithoutTitle(header.cells, body) ? ['', ...header.cells] : header.cells;
  const choice = key === undefined ? defaultKey(titles, body) : { keyColumn: titles.findIndex(isKey), idColumns: [] };
  if (key !== undefined && choice.keyColumn < 0) {
    throw refuse(`no column is named "${key}"`, didYouMean(key, titles) ?? `Its columns are ${titles.join(', ')}.`);
  }
  const otherKeyColumn = key === undefined ? otherKeyOf(titles, choice.keyColumn) : undefined;
  const layout = { ...choice, otherKeyColumn, headerLine: header.line, titles };
  const title = titles[choice.keyColumn] ?? '';
  const holdsGames = body.some((cells) => namesAGame(cells[choice.keyColumn] ?? ''));
  if (key !== undefined || isTitleOfNames(title) || holdsGames) return layout;
  const doubt = `Line ${header.line} is taken for the header, and "${title}" for the column of file names. Set \`key\` to confirm that, or add a header.`;
  return { ...layout, doubt };
}

/** A comment or a caption of one cell is no header. But a table may leave its column of names without a title. */
function mayBeHeader({ cells }: TableRow): boolean {
  const filled = cells.filter(Boolean);
  if (cells[0]?.startsWith('# ')) return filled.filter(isUsualTitle).length >= 2;
  return filled.length >= 2 || (cells[0] === '' && filled.some(isUsualTitle));
}

/**
 * The first row, unless it is a note above the table, such as "Saved on;1 May". Only words show that: a later row has the
 * usual titles, or stands right above the first game. How many cells are filled says nothing, since any row may have a remark.
 */
function headerAmong(candidates: TableRow[]): TableRow | undefined {
  const firstGame = candidates.findIndex(({ cells }) => cells.some(namesAGame) && countTitles(cells) < 2);
  const aboveGames = firstGame < 0 ? candidates : candidates.slice(0, firstGame);
  const titled = aboveGames.find(({ cells }) => countTitles(cells) >= 2);
  if (titled) return titled;
  const [first] = candidates;
  const startsWithTitle = ({ cells }: TableRow): boolean => isUsualTitle(cells.find(Boolean) ?? '');
  const gapEnd = aboveGames.findLastIndex((row, at) => row.line > (aboveGames[at - 1]?.line ?? Infinity) + 1);
  const afterGap = gapEnd <= MAX_NOTE_ROWS ? aboveGames[gapEnd] : undefined;
  const aboveFirstGame = firstGame > 0 && firstGame <= MAX_NOTE_ROWS ? aboveGames.at(-1) : undefined;
  if (!first || (afterGap && afterGap === aboveFirstGame && (startsWithTitle(afterGap) || !startsWithTitle(first)))) {
    return afterGap;
  }
  return [first, afterGap, aboveFirstGame].find((row) => row && startsWithTitle(row)) ?? first;
}

function countTitles(cells: string[]): number {
  return cells.filter(isUsualTitle).length;
}

/** Whether most rows are as long as the header, or name a game. Prose and code that hold a few commas are neither. */
function isRegular(header: string[], body: string[][]): boolean {
  const fitting = body.filter((cells) => cells.length === header.length || cells.some(namesAGame));
  return fitting.length * 2 >= body.length;
}

/** Whether the supposed header is a row like those below it. */
function isData(header: string[], body: string[][]): boolean {
  const isYear = (cell: string): boolean => /^(19|20)\d\d$/.test(cell);
  const hasBelow = (column: number, test: (cell: string) => boolean): boolean =>
    body.some((cells) => test(cells[column] ?? ''));
  if (countTitles(header) >= 2) return false;
  const hasFile = header.some((cell, column) => isFileName(cell) && hasBelow(column, isFileName));
  if (hasFile || countTitles(header) === 1) return hasFile;
  const others = body.filter((cells) => cells[0] !== header[0]);
  return header.some((cell, column) => {
    if (namesAGame(cell)) return body.length === 0 || hasBelow(column, namesAGame);
    if (isYear(cell)) return hasBelow(column, isYear);
    return cell !== '' && others.some((cells) => cells[column] === cell);
  });
}

/** R writes each row's number first, and no title for it. */
function hasRowNumbersWithoutTitle(header: string[], body: string[][]): boolean {
  return body.length > 1 && body.every((cells, at) => cells.length === header.length + 1 && cells[0] === `${at + 1}`);
}
