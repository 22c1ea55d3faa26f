import type { CallOptions } from './call.ts';

export interface LaunchOptions extends CallOptions {
  /** Start the game with this id. It takes no words and no other choice. */
  id?: string;
  /** Start any one of the games that match. */
  random?: boolean;
  /** Such as `Genre/Puzzle` or `System/Arcade`. A game needs one of the given values of each facet. */
  facet?: string[];
  favorites?: boolean;
  dryRun?: boolean;
}

export interface LaunchResult {
  /** The game that was started, or in a dry run would be. Missing if several match. */
  game?: GameSummary;
  /** If several games match, the first 50. */
  matches: GameSummary[];
  /** How many games match. */
  total: number;
}

export interface GameSummary {
  /** Its collection, a slash, and its path in its games folder. */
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
