import { anyOfGames } from './game-names.ts';
import { NameTable, type PackedTable } from './table.ts';
import { foldValue, partsOf, Spellings } from './values.ts';

/** The key under which a gamelist marks its favourites. */
export const MARKED_FAVORITE = 'Marked/Favorite';

/** How the rows of a file name their games. */
export interface RowNames {
  /** A file's name, or its path if another row has the same name. */
  names: string[];
  /** The folder that each row gives: `.` for the top, and empty for none. Left out if no row gives one. */
  folders?: string[];
  /** Further names of a row's game, such as the title of an arcade set, or the track that a DAT lists for a disc. */
  otherNames?: [row: number, name: string][];
}

/** An import's records with one value to a key, and one spelling to a value. */
export class ImportedTable extends NameTable implements RowNames {
  readonly folders?: string[];
  readonly otherNames: [row: number, name: string][];
  /** The keys that were split, as the file wrote them. They are not listed, but can still be asked for. */
  readonly unsplit: NameTable;
  #byFolded?: Map<string, string>;

  constructor({ names, keys, folders, otherNames = [] }: PackedTable & RowNames, spellings?: Spellings) {
    super({ names, keys: [] });
    this.folders = folders;
    this.otherNames = otherNames;
    this.unsplit = new NameTable({ names, keys: [] });
    const merged = new Set<string>();
    for (const [written, rows] of keys) {
      const parts = partsOf(written);
      if (parts[0] !== written) addRows(this.unsplit, written, rows);
      for (const part of parts) {
        const key = spellings?.of(part) ?? part;
        if (this.keys.has(key)) merged.add(key);
        addRows(this, key, rows);
      }
    }
    for (const key of merged) {
      const distinct = Uint32Array.from(new Set(this.keys.get(key)));
      this.keys.set(key, [...distinct.sort()]);
    }
  }

  /** The key of this table that differs from `key` in letter case at most. */
  spellingOf(key: string): string | undefined {
    this.#byFolded ??= new Map([...this.keys.keys()].map((known) => [foldValue(known), known]));
    return this.#byFolded.get(foldValue(key));
  }

  /** The rows that have a key, in any spelling or as it was before it was split. */
  rowsOf(key: string): number[] {
    const spelling = this.keys.has(key) ? key : this.spellingOf(key);
    if (spelling !== undefined) return this.keys.get(spelling) ?? [];
    return this.unsplitLike(key).flatMap((written) => this.unsplit.keys.get(written) ?? []);
  }

  /** The unsplit keys that differ from `key` in letter case or line breaks at most. */
  unsplitLike(key: string): string[] {
    const folded = foldValue(key);
    return [...this.unsplit.keys.keys()].filter((written) => foldValue(written) === folded);
  }

  override get(key: string): string[] {
    return this.rowsOf(key).flatMap((row) => this.names[row] ?? []);
  }

  /** The same, with the games' other names. */
  everyName(key: string): string[] {
    const rows = new Set(this.otherNames.length > 0 ? this.rowsOf(key) : []);
    return [...this.get(key), ...this.otherNames.flatMap(([row, name]) => (rows.has(row) ? name : []))];
  }

  /** A test of whether one of a row's names stands for one of these games. */
  rowsNaming(games: readonly string[]): (name: string) => boolean {
    const isNamed = anyOfGames(games);
    const isNamedBare = anyOfGames(games.filter((game) => !game.includes('/')));
    const paths = new Set(games);
    const byOtherName = new Set(this.otherNames.flatMap(([row, name]) => (isNamed(name) ? this.names[row] : [])));
    // A name with a folder tells namesakes apart, so it must not stand for the other one.
    return (name) => paths.has(name) || byOtherName.has(name) || (!name.includes('/') && isNamedBare(name));
  }

  /** Drops the records that the user has removed, in whichever spelling or unsplit form that was stored. */
  takeOff(removed: NameTable): void {
    for (const key of removed.keys.keys()) {
      const isRemoved = this.rowsNaming(removed.get(key));
      const forms = [key, ...this.unsplitLike(key)];
      for (const part of forms.flatMap(partsOf)) this.remove(this.spellingOf(part) ?? part, isRemoved);
      for (const form of forms) this.unsplit.remove(form, isRemoved);
    }
  }
}

function addRows(table: NameTable, key: string, rows: number[]): void {
  table.keys.set(key, table.keys.get(key)?.concat(rows) ?? rows);
}

/** The imports of one collection, which agree on each spelling. */
export function tidyImports(bodies: (PackedTable & RowNames)[]): ImportedTable[] {
  const spellings = new Spellings();
  for (const [key, rows] of bodies.flatMap((body) => body.keys)) {
    for (const part of partsOf(key)) spellings.count(part, rows.length);
  }
  return bodies.map((body) => new ImportedTable(body, spellings));
}
