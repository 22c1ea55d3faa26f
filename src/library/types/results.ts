// What the library's methods give. The files of this folder are published, so they import nothing from outside it.
// `../type-check.ts` makes the compiler hold them equal to the operations' own types.

/** What every method throws. */
export interface AlcoveError extends Error {
  /** Such as `usage`, `bad-input`, `not-found`, `refused`, `limit`, `damaged`, `timeout`, `cancelled`, or an errno name. */
  code: string;
  remedy?: string;
  position?: Position;
}

/** A place in a file. Lines and columns count from 1. */
export interface Position {
  file: string;
  line?: number;
  column?: number;
  /** The text of that line. */
  excerpt?: string;
  /** How many characters are at fault. */
  length?: number;
}

/** A failure as plain data. */
export interface Problem {
  code: string;
  message: string;
  remedy?: string;
  position?: Position;
}

export interface Progress {
  /** What is being done: `scanning`, `hashing`. */
  activity: string;
  done: number;
  total?: number;
  unit: 'entries' | 'bytes';
}

/** What the command would show while it works. */
export type AlcoveEvent =
  | { type: 'note'; text: string }
  | { type: 'warning'; text: string }
  /** A failure that does not end the call. */
  | { type: 'problem'; problem: Problem }
  /** `progress` is undefined once the work called `label` has ended. */
  | { type: 'progress'; label: string; progress: Progress | undefined }
  /** A piece of a document that was asked for on standard output. */
  | { type: 'output'; data: string | Uint8Array };

export interface Change {
  kind: string;
  name: string;
  action: string;
  reason: string;
}

/** A failure of a resource (`kind`, `name`), or at a place in a file. */
export interface Failure {
  code: string;
  message: string;
  remedy?: string;
  kind?: string;
  name?: string;
  file?: string;
  line?: number;
  column?: number;
}

/** What `plan --json` and `apply --json` print. */
export interface Report {
  changes: Change[];
  waiting: Change[];
  errors: Failure[];
}

/** One of the resources that `status --json` prints. */
export interface Status {
  kind: string;
  name: string;
  state: 'ready' | 'offline' | 'waiting' | 'stopped' | 'suspended' | 'orphaned' | 'failed';
  detail: string;
  mount?: string;
  pid?: number;
  entries?: number;
  warnings?: string[];
}

/** The resources for this host, or a report with `errors` if the manifests are invalid. */
export type ValidateResult = { resources: { kind: string; name: string; file: string }[]; errors: [] } | Report;

export interface DoctorResult {
  version: string;
  node: string;
  host: string;
  manifests: string;
  data: string;
  runtime: string;
  checks: DoctorCheck[];
}

export interface DoctorCheck {
  name: string;
  /** `optional`: it is absent, and only some feature needs it. */
  state: 'ok' | 'missing' | 'optional';
  detail: string;
  remedy?: string;
}

export type EntryType = 'file' | 'dir' | 'link' | 'fifo' | 'socket' | 'block' | 'char';

export interface Match {
  kind: 'Database' | 'Catalog';
  /** The name of the database or catalog. */
  index: string;
  /** Absolute in a database, and from the disk's top in a catalog. See `pathBytes`. */
  path: string;
  type: EntryType;
  /** In a catalog, or where a filter made the search look at the real file. */
  size?: number;
  /** In seconds since 1970. It is there when `size` is. */
  mtime?: number;
  /** Only in a catalog. */
  hash?: string;
}

/** A database or catalog, as `ls` lists it when nothing is named. */
export interface ListedIndex {
  name: string;
  kind: 'Database' | 'Catalog';
  entries?: number;
  size?: number;
  free?: number;
  total?: number;
  hash?: string;
  /** ISO 8601, in UTC. */
  scanned?: string;
  tags: string[];
  description: string;
}

/** What the index does not know is left out. */
export interface ListedEntry {
  index: string;
  path: string;
  name: string;
  type: EntryType;
  size?: number;
  /** ISO 8601, in UTC. */
  mtime?: string;
  /** Octal. */
  mode?: string;
  hash?: string;
  target?: string;
  archive?: true;
  member?: true;
}

export interface Usage {
  index: string;
  path: string;
  type: EntryType;
  /** Left out for a database, which has no sizes. */
  size?: number;
  files: number;
}

/** How two files were found to be the same. */
export type Basis = 'hash' | 'name and size';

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

export interface WhereResult {
  copies: { index: string; path: string; by: Basis }[];
  summary: { copies: number; catalogs: string[]; matched: Record<Basis, number> };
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

export type FileState = 'ok' | 'rotted' | 'edited' | 'missing' | 'unreadable';

export interface VerifyResult {
  files: { path: string; state: FileState; by: Basis; cause?: string }[];
  summary: Record<FileState, number> & { checked: Record<Basis, number> };
}
