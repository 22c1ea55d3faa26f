// What the library's methods take: each command's flags in camelCase.
import type { AlcoveEvent } from './results.ts';

/** An `AbortSignal`. It is spelt out so that these types need neither Node's nor the DOM's. */
export interface AbortSignalLike {
  readonly aborted: boolean;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** What every method takes. */
export interface CallOptions {
  /** Ends the call, which then rejects with the code `cancelled`. */
  signal?: AbortSignalLike;
  /** Told of progress, notes and warnings while the call runs. */
  onEvent?: (event: AlcoveEvent) => void;
}

export interface ManifestOptions extends CallOptions {
  /** The manifest folder or file. Default: as for the command. */
  file?: string;
}

export interface ApplyOptions extends ManifestOptions {
  /** The same as `file`. */
  manifests?: string;
  /** Prune even if the manifests are missing or declare nothing. */
  force?: boolean;
  /** Take over names that another manifest folder owns. */
  adopt?: boolean;
}

export interface UpdateOptions extends CallOptions {
  /** Forget what is on absent disks. Let a named catalog take another disk, or lose over half of its entries. */
  force?: boolean;
  /** Scan one catalog from this folder instead of its usual place. */
  source?: string;
}

export interface AddOptions extends ManifestOptions {
  /** Where to mount it. */
  mount?: string;
  description?: string;
  /** A catalog's hash. */
  hash?: 'none' | 'md5' | 'sha256';
  /** Look inside archives. */
  archives?: boolean;
  /** A catalog's tags. */
  tag?: string[];
  /** Other fields of the spec, such as `query.type=audio`. */
  set?: string[];
}

export interface RmOptions extends ManifestOptions {
  /** Also delete a catalog's scans, which may be the only record of its disk. */
  purge?: boolean;
}

export interface MountOptions extends CallOptions {
  readOnly?: boolean;
  /** Other fields of the spec, such as `query.type=audio`. */
  set?: string[];
}

export interface FindOptions extends CallOptions {
  /** Names of databases and catalogs, `dvd-*` or `tag:offsite`. Default: all. */
  in?: string[];
  syntax?: 'regex' | 'fixed' | 'glob';
  /** The same as `syntax: 'fixed'`. */
  fixedStrings?: boolean;
  /** The same as `syntax: 'glob'`. */
  glob?: boolean;
  /** Default: case counts only in a pattern that has a capital. */
  ignoreCase?: boolean;
  /** The same as `ignoreCase: false`. */
  caseSensitive?: boolean;
  ignoreAccents?: boolean;
  /** Match the last name of the path only. */
  basename?: boolean;
  /** `img`, `video`, `doc`, `audio` or the name of a FileType. */
  type?: string[];
  /** At least (`+1G`), at most (`-10k`) or about (`700M`) this size. All of a list must hold. */
  size?: string | string[];
  /** Changed since a date (`2024-05-01`) or within an age (`7d`). */
  newer?: string;
  /** Last changed before a date or an age. */
  older?: string;
  /** Only what exists now, as real paths. */
  existing?: boolean;
  limit?: number;
}

export interface LsOptions extends CallOptions {
  recursive?: boolean;
  /** Go this many levels down. */
  depth?: number;
  /** Sort by size, the largest first. */
  size?: boolean;
  /** Go into archives. */
  archives?: boolean;
}

export interface DuOptions extends LsOptions {
  /** List files as well as folders. */
  files?: boolean;
  /** Write a treemap to this file, and give no list. */
  html?: string;
}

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

export interface WhereOptions extends CallOptions {
  /** Look only in these catalogs. Default: all. */
  in?: string[];
  /** Go by name and size, without reading any file. */
  quick?: boolean;
}

export interface CoverageOptions extends WhereOptions {
  /** How many copies are enough, counting the file itself. Default: 2. */
  copies?: number;
  /** Count a member of an archive as a copy. */
  archives?: boolean;
  /** Leave these out of a folder, in .gitignore syntax. */
  ignore?: string[];
}

export interface VerifyOptions extends CallOptions {
  /** Check this folder, such as a copy, in place of the catalog's own disk. */
  source?: string;
}
