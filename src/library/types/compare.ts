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
}

export interface Difference {
  change: 'added' | 'removed' | 'changed';
  path: string;
  type: EntryType;
  what: ('size' | 'type' | 'contents' | 'target' | 'time' | 'mode')[];
  by?: Basis | 'name';
  sizeBefore?: number;
  sizeAfter?: number;
}

export interface DiffResult {
  changes: Difference[];
  summary: { added: number; removed: number; changed: number; compared: Record<Basis | 'name', number> };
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
  files: { index: string; path: string; hash?: string }[];
}

export interface DupesResult {
  sets: DuplicateSet[];
  summary: { sets: number; extraCopies: number; extraSize: number; matched: Record<Basis, number> };
}

export interface WhereOptions extends CallOptions {
  /** Look only in these catalogs. Default: all. */
  in?: string[];
  /** Go by name and size, without reading any file. */
  quick?: boolean;
}

export interface WhereResult {
  copies: { index: string; path: string; by: Basis }[];
  summary: { copies: number; catalogs: string[]; matched: Record<Basis, number> };
}

export interface CoverageOptions extends WhereOptions {
  /** How many copies are enough, counting the file itself. Default: 2. */
  copies?: number;
  /** Count a member of an archive as a copy. */
  archives?: boolean;
  /** Leave these out of a folder, in .gitignore syntax. */
  ignore?: string[];
}

/** A file that has too few copies. */
export interface UncoveredFile {
  path: string;
  size: number;
  /** How many disks have it, its own among them. */
  copies: number;
  /** The other catalogs that have it. */
  in: string[];
  by?: Basis;
}

export interface CoverageResult {
  files: UncoveredFile[];
  summary: { files: number; tooFew: number; tooFewSize: number; matched: Record<Basis, number>; unreadable: number };
}
