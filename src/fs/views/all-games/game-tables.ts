// The tables of all games folders. They are notes in the runtime folder, so the menu and the commands share them, and
// keeping them costs a card no write.
import fs from 'node:fs';
import os from 'node:os';
import type { Paths } from '../../../base/paths.ts';
import { noteFile, readNote, writeNote } from '../../../store/notes.ts';
import type { FacetViewSpec } from '../facets/spec.ts';
import { allGameFolders } from './game-folders.ts';
import { GameTable, type StoredTable, tableNote } from './game-table.ts';
import { filesStamp, recordsStamp } from './table-stamps.ts';

/** The pause between two looks at the games folders is this many times the length of the last, up to a limit. */
const PAUSE_FACTOR = 10;
const LONGEST_PAUSE_SECONDS = 30;
const NEXT_LOOK_NOTE = 'games-next-look';

/** Stores the tables of these folders, and calls `onProgress` now and then. Returns a warning for each that failed. */
export type MakeTables = (folders: FacetViewSpec[], onProgress: () => void) => Promise<string[]>;

/** When to list the games folders for files that came or went. New folders and new records are always noticed. */
export type FileCheck = 'now' | 'if-due' | 'never';

interface Options {
  keepsFolder?: (spec: FacetViewSpec) => boolean;
  keepsFacet?: (facet: string) => boolean;
}

export class GameTables {
  /** The same array for as long as no table changes. */
  tables: GameTable[] = [];
  #failures: string[] = [];
  readonly #paths: Paths;
  readonly #options: Options;
  #loaded = new Map<string, { version: string; table: GameTable }>();

  constructor(paths: Paths, options: Options = {}) {
    this.#paths = paths;
    this.#options = options;
  }

  get warnings(): string[] {
    return [...this.#failures, ...this.tables.flatMap((table) => table.warnings)];
  }

  /** Makes the tables that are missing or out of date. Each shows in `tables` soon after it is made. */
  async refresh(check: FileCheck, makeTables: MakeTables): Promise<void> {
    const folders = (await allGameFolders(this.#paths)).filter(this.#options.keepsFolder ?? (() => true));
    this.#load(folders);
    const current = new Set((await this.#upToDate(check)).map(({ spec }) => tableNote(spec)));
    const outdated = folders.filter((spec) => !current.has(tableNote(spec)));
    this.#failures = outdated.length > 0 ? await makeTables(outdated, () => this.#load(folders)) : [];
    if (outdated.length > 0) this.#load(folders);
  }

  async #upToDate(check: FileCheck): Promise<GameTable[]> {
    const paths = this.#paths;
    const tables = this.tables.filter(({ spec, stamps }) => stamps.records === recordsStamp(paths, spec));
    // The time since boot is the same in every process, and does not jump when a board gets the time of day.
    const isDue = os.uptime() >= (readNote<number>(paths, NEXT_LOOK_NOTE) ?? 0);
    if (check === 'never' || (check === 'if-due' && !isDue)) return tables;
    const started = performance.now();
    const unchanged: GameTable[] = [];
    for (const table of tables) {
      if (table.stamps.files === (await filesStamp(table.spec.source, table.inputs))) unchanged.push(table);
    }
    const pause = Math.min(((performance.now() - started) / 1000) * PAUSE_FACTOR, LONGEST_PAUSE_SECONDS);
    writeNote(paths, NEXT_LOOK_NOTE, os.uptime() + pause);
    return unchanged;
  }

  /** Reads only the notes that have changed. */
  #load(folders: FacetViewSpec[]): void {
    const loaded = new Map<string, { version: string; table: GameTable }>();
    for (const spec of folders) {
      const note = tableNote(spec);
      const stats = fs.statSync(noteFile(this.#paths, note), { bigint: true, throwIfNoEntry: false });
      const version = `${stats?.ino} ${stats?.size} ${stats?.mtimeNs}`;
      const known = this.#loaded.get(note);
      const table = known?.version === version ? known.table : this.#read(spec);
      if (table) loaded.set(note, { version, table });
    }
    this.#loaded = loaded;
    const tables = Array.from(loaded.values(), ({ table }) => table);
    const isSame = tables.length === this.tables.length && tables.every((table, at) => table === this.tables[at]);
    if (!isSame) this.tables = tables;
  }

  #read(spec: FacetViewSpec): GameTable | undefined {
    const stored = readNote<StoredTable>(this.#paths, tableNote(spec));
    return stored && new GameTable(spec, stored, this.#options.keepsFacet);
  }
}
