// The published options and results of the methods that compare catalogs.
import type { CallOptions } from './call.ts';
import type { EntryType } from './find.ts';

/** How two files were found to be the same. */
export type Basis = 'hash' | 'name and size';

export interface DiffOptions extends CallOptions {
  /** Take the first side as it was this many scans ago. */
  back?: number;
  /** Compare the members of archives too. */
  archives?: boolean;
  /** Without hashes, take files of one size for the same whatever their times. */
  sizeOnly?: boolean;
  /** Also list changes of mode and time alone. */
  metadata?: boolean;
  /** Read all of a folder's files, not just those whose time has changed. */
  hash?: boolean;
  /** Leave these out of a folder, in .gitignore syntax. */
  ignore?: string[];
  /** Do not look for moves. */
  noMoves?: boolean;
}

export interface Difference {
  change: 'added' | 'removed' | 'changed';
  path: string;
  type: EntryType;
  what: ('size' | 'type' | 'contents' | 'target' | 'time' | 'mode')[];
  by?: Basis | 'name';
  sizeBefore?: number;
  sizeAfter?: number;
  /** A move is a removed row with `movedTo`, and an added row with `movedFrom`. */
  movedFrom?: string;
  movedTo?: string;
}

export interface DiffResult {
  changes: Difference[];
  summary: {
    added: number;
    removed: number;
    changed: number;
    compared: Record<Basis | 'name', number>;
    /** How many of the removed entries are among the added ones. Absent for none, as is `unseen`. */
    moved?: number;
    /** How many places could not be seen. */
    unseen?: number;
  };
}

export interface DupesOptions extends CallOptions {
  /** The same as naming the catalogs. */
  in?: string[];
  /** At least (`+1G`) or at most (`-10k`) this size. */
  size?: string;
  /** Only sets that span two disks or more. */
  across?: boolean;
  /** Count the members of archives too. */
  archives?: boolean;
}

export interface DuplicateSet {
  /** Counts from 1. */
  set: number;
  size: number;
  by: Basis;
  disks: number;
  /** `location` is where the disk is kept, if it is not connected. */
  files: { index: string; path: string; hash?: string; location?: string }[];
  /** No hash shows that all the files are equal. */
  unconfirmed?: true;
}

export interface DupesResult {
  sets: DuplicateSet[];
  summary: DupesSummary;
}

export interface DupesSummary {
  sets: number;
  extraCopies: number;
  extraSize: number;
  matched: Record<Basis, number>;
  /** How many places the scans could not see. Absent for none. */
  unseen?: number;
}

export interface FolderSet {
  set: number;
  /** `within`: each file of the first folder has a copy in the second. */
  relation: 'equal' | 'within';
  /** The size of the first folder, and its number of files. */
  size: number;
  fileCount: number;
  by: Basis;
  folders: { index: string; path: string; location?: string }[];
  unconfirmed?: true;
}

/** What `dupes` gives with `folders: true`. */
export interface FolderDupesResult {
  sets: FolderSet[];
  summary: DupesSummary;
}

export interface WhereOptions extends CallOptions {
  /** Look only in these catalogs. Default: all. */
  in?: string[];
  /** Go by name and size, without reading any file. */
  quick?: boolean;
}

export interface WhereResult {
  copies: {
    index: string;
    path: string;
    /** `name` if only a name was given. */
    by: Basis | 'name';
    /** Where the disk is kept, if it is not connected. */
    location?: string;
    /** It is the catalog's record of the very file that was asked about. */
    itself?: true;
  }[];
  summary: {
    copies: number;
    catalogs: string[];
    matched: Record<Basis, number> & { name?: number };
    /** How many of the copies no hash confirms, and how many places the scans could not see. Absent for none. */
    unconfirmed?: number;
    unseen?: number;
  };
}

export interface CoverageOptions extends WhereOptions {
  /** How many copies are enough, counting the file itself. Default: 2. */
  copies?: number;
  /** Count a member of an archive as a copy. */
  archives?: boolean;
  /** Leave these out of a folder, in .gitignore syntax. */
  ignore?: string[];
  /** Count as if the disks of these catalogs had died. */
  without?: string[];
}

/** What a `path` counts from: the catalog `index`, or the folder `root` of this machine. */
export interface PathOrigin {
  index?: string;
  root?: string;
  /** Where the catalog's disk is kept, if it is not connected. */
  location?: string;
}

/** A file that has too few copies. */
export interface UncoveredFile extends PathOrigin {
  path: string;
  size: number;
  /** How many disks have it. Its own is among them, unless that is left out or the file is rotted or unseen. */
  copies: number;
  /** The other catalogs that have it. */
  in: string[];
  by?: Basis;
  /** No hash confirms one of the copies. */
  unconfirmed?: true;
  /** What is wrong with the file itself. */
  state?: 'rotted' | 'unconfirmed' | 'unseen';
  /** Where the disks of `in` are kept, for those that are not connected. */
  locations?: Record<string, string>;
}

export interface CoverageResult {
  files: UncoveredFile[];
  summary: { files: number; tooFew: number; tooFewSize: number; matched: Record<Basis, number>; unreadable: number };
}

export interface UncoveredFolder extends PathOrigin {
  path: string;
  /** True: every file below it has too few copies. False: the figures are those of the files directly in it. */
  whole: boolean;
  files: number;
  tooFew: number;
  /** Of the files that have too few copies, as is `copies`: the fewest that one of them has. */
  size: number;
  copies: number;
}

/** What `coverage` gives with `folders: true`. */
export interface FolderCoverageResult {
  folders: UncoveredFolder[];
  summary: CoverageResult['summary'];
}

/** What one scan did to a catalog, or to a file or a folder in it. */
export interface HistoryStep {
  index: string;
  /** How many scans ago, as the `back` of `diff` counts. */
  back: number;
  /** ISO 8601, in UTC, as is `rotted`. */
  scanned?: string;
  /** `first`: the oldest kept scan has it, so what came before is not known. */
  change: 'first' | 'added' | 'moved' | 'changed' | 'unchanged' | 'removed';
  path: string;
  type: EntryType;
  movedFrom?: string;
  what: Difference['what'];
  size?: number;
  hash?: string;
  rotted?: string;
  /** For a folder: its files, and how many entries below it differ from the scan before. */
  files?: number;
  added?: number;
  removed?: number;
  changed?: number;
  moved?: number;
  /** How many places there the scan could not see. Absent for none. */
  unseen?: number;
}
