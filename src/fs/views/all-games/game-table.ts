// A games folder's games and facets as plain data. A view's own picture of one folder takes several times the memory,
// which a MiSTer does not have for every system at once.
import { digest } from '../../../base/digest.ts';
import type { System } from '../../../indexers/games/system.ts';
import { systemOfView } from '../../../indexers/games/systems.ts';
import { stemOf } from '../../../store/facets/game-names.ts';
import type { FacetViewSpec } from '../facets/spec.ts';
import type { TableInputs } from './table-stamps.ts';

/** Raise this when `StoredTable` changes. The tables are then made again. */
const TABLE_VERSION = 1;

/** A table as it is kept in the runtime folder. A game is known by its position in `paths`. */
export interface StoredTable {
  /** Each game's path from the games folder. */
  paths: string[];
  /** The games that records call by their path, since another has their name. */
  namesakes: number[];
  /** The games that are folders, each with the file that starts it. That is empty if no slot takes any. */
  folders: [position: number, startsWith: string][];
  /** The games that are not listed, each with the identical copy that is, or with `LEFT_OUT`. */
  standIns: [position: number, standIn: number][];
  facets: [facet: string, values: [value: string, positions: number[]][]][];
  /** The folder is on a share, or on another file system that may not answer. */
  mayHang: boolean;
  inputs: TableInputs;
  stamps: { files: string; records: string };
  warnings: string[];
}

export interface GameRef {
  table: GameTable;
  position: number;
  /** The ROM that was last played from this game, if it is a zip of many. */
  rom?: string;
}

/** The name of the note that holds a folder's table. */
export function tableNote(spec: FacetViewSpec): string {
  return `games-${digest([TABLE_VERSION, spec])}`;
}

export class GameTable {
  readonly spec: FacetViewSpec;
  readonly system: System | undefined;
  readonly paths: string[];
  /** For each facet and each of its values, the positions of the listed games that have it, in ascending order. */
  readonly facets: Map<string, Map<string, number[]>>;
  readonly standIns: Map<number, number>;
  readonly folders: Map<number, string>;
  readonly mayHang: boolean;
  readonly inputs: TableInputs;
  readonly stamps: StoredTable['stamps'];
  readonly warnings: string[];
  readonly #namesakes: Set<number>;

  /** Only the facets that `keepsFacet` accepts are held in memory. */
  constructor(spec: FacetViewSpec, stored: StoredTable, keepsFacet: (facet: string) => boolean = () => true) {
    this.spec = spec;
    this.system = systemOfView(spec);
    this.paths = stored.paths;
    const facets = stored.facets.filter(([facet]) => keepsFacet(facet));
    this.facets = new Map(facets.map(([facet, values]) => [facet, new Map(values)]));
    this.standIns = new Map(stored.standIns);
    this.folders = new Map(stored.folders);
    this.mayHang = stored.mayHang;
    this.inputs = stored.inputs;
    this.stamps = stored.stamps;
    this.warnings = stored.warnings;
    this.#namesakes = new Set(stored.namesakes);
  }

  /** What people call the system. */
  get systemTitle(): string {
    return this.system?.title ?? this.spec.collection;
  }

  /** The positions of the games that are listed. */
  listed(): number[] {
    return [...this.paths.keys()].filter((position) => !this.standIns.has(position));
  }

  pathAt(position: number): string {
    return this.paths[position] ?? '';
  }

  nameAt(position: number): string {
    const path = this.pathAt(position);
    return path.slice(path.lastIndexOf('/') + 1);
  }

  titleAt(position: number): string {
    return this.folders.has(position) ? this.nameAt(position) : stemOf(this.pathAt(position));
  }

  /** What favourites and recent plays call the game. */
  recordNameAt(position: number): string {
    return this.#namesakes.has(position) ? this.pathAt(position) : this.nameAt(position);
  }
}
