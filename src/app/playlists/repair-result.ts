// What `repair PLAYLIST` gives. `library/types/playlists.ts` publishes the same, with each field described.
import type { Evidence } from '../../indexers/entries/find-moved.ts';

export interface ListChange {
  line: number;
  from: string;
  to: string;
  path: string;
  by: Evidence | 'remembered' | 'likely' | 'accepted';
}

export interface ListDifference {
  file: string;
  changes: ListChange[];
}

export interface RepairedList extends ListDifference {
  written: boolean;
  error?: string;
}

export interface LeftEntry {
  list?: string;
  entry: string;
  cause: string;
  likely?: string;
  choices: string[];
}

export interface PlaylistRepair {
  kind: 'Playlist';
  name: string;
  lists: RepairedList[];
  left: LeftEntry[];
  complete: boolean;
}
