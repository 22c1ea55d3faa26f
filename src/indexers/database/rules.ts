/** What shapes a database: its spec, with absolute `dirs`. */
export interface DatabaseRules {
  dirs: string[];
  skip: 'none' | 'dirs' | 'files';
  ignoreHidden: boolean;
  ignoreSymlinks: boolean;
  followSymlinks: boolean;
  gitignore: boolean;
  ignoreFiles?: string[];
  ignore: string[];
  /** What stands in for `ignore` below those of `dirs` for which it had to be translated. */
  ignoreBelow?: Record<string, string[]>;
  oneFileSystem: boolean;
}

/** What a scan leaves in its snapshot's `meta` for the next one. */
export interface ScanNotes {
  roots: string[];
  rules: DatabaseRules;
  /** The folders that were mounts of their own, or have been absent since they were. */
  mounts: string[];
}
