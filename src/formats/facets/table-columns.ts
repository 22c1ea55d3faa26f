// What a table's titles and cells say about its columns.
import { nameTags } from './name-tags.ts';

const FILE_TITLE =
  /^((rom|file|zip|set|game ?file)[ _-]?(name|path|file)?|path|datei(name)?|fichier|archivo|arquivo|plik|файл|ファイル名?|文件名?|파일)$/i;
const NAME_TITLE =
  /^((game|full|short)?[ _-]?(name|title)|games?|spiel|titel|jeu|nom|titre|juego|jogo|nombre|nome|t[ií]tulo|gioco|titolo|nazwa|название|игра|タイトル|名称|이름)$/i;
const ID_TITLE = /^(|#|№|n[or°º]?\.?|num(ber)?|row|line|index|rank|key|uuid|(\w+[ _-]|game|row)?id|unnamed: 0)$/i;
const FACET_TITLE =
  /^(genres?|category|year|release[ _]?(date|year)|date|regions?|languages?|developer|publisher|manufacturer|players|rating|platform|system|series|franchise|tags?|description|notes?|size|crc(32)?|md5|sha-?1|jahr|année|año|ano|género|gênero|genere|жанр|год|ジャンル|类型|장르)$/i;

const EXTENSION = /\S\.([a-z][a-z\d]{1,3}|32x|7z|3ds)$/i;
/** Columns of covers, videos and links hold files too, but not the ones that the table is about. */
const NOT_THE_GAME = /^https?:|\.(png|jpe?g|gif|webp|svg|mp4|pdf|html?)$/i;

/** Whether a cell is a word that tables use as a column's title. Attract-Mode starts its header with `#`. */
export function isUsualTitle(cell: string): boolean {
  const title = cell.replace(/^#\s*(?=.)/, '');
  return title !== '' && [FILE_TITLE, NAME_TITLE, ID_TITLE, FACET_TITLE].some((pattern) => pattern.test(title));
}

export function isTitleOfNames(cell: string): boolean {
  const title = cell.replace(/^#\s*/, '');
  return FILE_TITLE.test(title) || NAME_TITLE.test(title);
}

export function isFileName(cell: string): boolean {
  return EXTENSION.test(cell.trim());
}

/** Whether a cell has an extension, or a region in brackets as No-Intro writes it. */
export function namesAGame(cell: string): boolean {
  return isFileName(cell) || nameTags(cell).some(([facet]) => facet === 'Region');
}

export interface KeyChoice {
  /** The column with the files' names. */
  keyColumn: number;
  /** The columns before it that only number the rows. */
  idColumns: number[];
}

/** The first column in use, unless that holds no files' names and another plainly does. */
export function defaultKey(titles: string[], rows: string[][]): KeyChoice {
  const cellsOf = (column: number): string[] => rows.map((cells) => cells[column]?.trim() ?? '').filter(Boolean);
  const mostly = (column: number, test: (cell: string) => boolean): boolean =>
    cellsOf(column).filter(test).length * 2 > cellsOf(column).length;
  const isGame = (cell: string): boolean => namesAGame(cell) && !NOT_THE_GAME.test(cell);
  const isTitled = (column: number, pattern: RegExp): boolean => pattern.test(titles[column]?.replace(/^#/, '') ?? '');
  const columns = [...titles.keys()].filter((column) => titles[column] || cellsOf(column).length > 0);
  const [first = 0, ...others] = columns;
  if (mostly(first, isFileName)) return { keyColumn: first, idColumns: [] };

  // Some games are named by a number, such as 1942, so a column that is titled as names is never an ID.
  const isId = (column: number): boolean => {
    if (isTitleOfNames(titles[column] ?? '') || mostly(column, namesAGame)) return false;
    const hasIdTitle = titles[column] !== '' && ID_TITLE.test(titles[column] ?? '');
    return hasIdTitle || mostly(column, (cell) => /^#?\d+\.?$/.test(cell));
  };
  const firstOther = columns.findIndex((column) => !isId(column));
  const idColumns = firstOther < 0 ? [] : columns.slice(0, firstOther);
  const titledFiles = others.find((column) => isTitled(column, FILE_TITLE) && cellsOf(column).some(isFileName));
  if (titledFiles !== undefined) return { keyColumn: titledFiles, idColumns };
  const isNoName = idColumns.length > 0 || FACET_TITLE.test(titles[first] ?? '');
  const files = others.find((column) => mostly(column, (cell) => isFileName(cell) && isGame(cell)));
  const games = others.find((column) => mostly(column, isGame));
  const titledSets = others.find((column) => isTitled(column, FILE_TITLE));
  // An ID of letters may well be the name of a set, as `pacman` is, and then a column of titles is the worse key.
  const hasSetNames = idColumns.length > 0 && mostly(first, (cell) => /^[a-z][a-z\d_]+$/.test(cell));
  const titledNames = hasSetNames ? undefined : others.find((column) => isTitled(column, NAME_TITLE));
  if (isNoName) {
    const keyColumn = files ?? titledSets ?? games ?? titledNames;
    return keyColumn === undefined ? { keyColumn: first, idColumns: [] } : { keyColumn, idColumns };
  }
  const isOfUnknownUse = !isTitleOfNames(titles[first] ?? '') && !mostly(first, namesAGame);
  return { keyColumn: isOfUnknownUse ? (files ?? first) : first, idColumns: [] };
}

/** An arcade table names each game twice: by its set, as its zip is named, and by its title, as its `.mra` file is. */
export function otherKeyOf(titles: string[], keyColumn: number): number | undefined {
  const setColumn = titles.findIndex((title) => /^(set|rom ?set|mame)[ _-]?(name)?$|^short[ _-]?name$/i.test(title));
  const titleColumn = titles.findIndex((title, at) => at !== setColumn && NAME_TITLE.test(title));
  if (setColumn < 0 || titleColumn < 0) return undefined;
  if (keyColumn === setColumn) return titleColumn;
  return keyColumn === titleColumn ? setColumn : undefined;
}
