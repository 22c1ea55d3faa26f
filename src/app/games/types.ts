// What the operations on games return.

export interface GameSummary {
  /** Names the game in a later call: its collection, a slash, and its path in its games folder. */
  id: string;
  /** Its name without the extension. */
  title: string;
  /** Such as `Game Boy` or `Arcade`. */
  system: string;
  isFavorite: boolean;
  /** Whether a MiSTer could start it from a launcher. */
  canLaunch: boolean;
  /** Its values of each facet. */
  facets: Record<string, string[]>;
}

export interface FacetCounts {
  name: string;
  /** The commonest first. A count is of the games that match all but this facet's own choices. */
  values: { value: string; count: number }[];
  /** How many rarer values are left out. */
  more: number;
}

export interface GameSearch {
  /** How many games match, on all pages. */
  total: number;
  games: GameSummary[];
  /** `System` comes first. */
  facets: FacetCounts[];
  warnings: string[];
}

export interface NowPlaying {
  /** Whether this machine can start games. */
  isMister: boolean;
  /** The loaded core: `MENU` in the menu, and empty if there is none. */
  core: string;
  game?: GameSummary;
}

export interface Launch {
  /** The game that was started, or in a dry run would be. Missing if several match. */
  game?: GameSummary;
  /** If several games match, the first of them. */
  matches: GameSummary[];
  /** How many games match. */
  total: number;
}
