// The published result of `repair` for a playlist.

/** One address in a list that was replaced, or with `dryRun` would be. */
export interface ListChange {
  /** From 1. */
  line: number;
  /** The addresses, as the list spells them. */
  from: string;
  to: string;
  /** The file's absolute path. */
  path: string;
  /**
   * How the file is known: by its `inode`, its `contents`, its `audio` under other tags, or in one of those ways before
   * (`remembered`). The other two are the caller's choice, by the options `likely` and `accept`.
   */
  by: 'inode' | 'contents' | 'audio' | 'remembered' | 'likely' | 'accepted';
}

export interface RepairedList {
  file: string;
  changes: ListChange[];
  written: boolean;
  /** Why the list was left as it is. */
  error?: string;
}

/** An entry that still does not name its file. */
export interface LeftEntry {
  /** Absent for one of the manifest's `files`. */
  list?: string;
  entry: string;
  cause: string;
  /** The file that the option `likely` would take. */
  likely?: string;
  /** Up to five files with such a name, the likeliest first. The option `accept` takes any of them. */
  choices: string[];
}

export interface PlaylistRepair {
  kind: 'Playlist';
  name: string;
  lists: RepairedList[];
  left: LeftEntry[];
  /** Whether no entry is left, and no list has an error. */
  complete: boolean;
}
