// The published options and results of the methods that change the machine, or say how it is.
import type { CallOptions } from './call.ts';
import type { PolicyStatus } from './copies.ts';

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
  /**
   * Read the files at each `NAME[:PATH]` again, and take what is there as right. A file that is recorded as rotted is
   * accepted only by its exact path, or with `force`.
   */
  rehash?: boolean;
}

export interface AddOptions extends ManifestOptions {
  /** Where to mount it. */
  mount?: string;
  description?: string;
  /** A catalog's hash. */
  hash?: 'none' | 'md5' | 'sha256';
  /** Look inside archives. */
  archives?: boolean;
  /** In a git work tree, give a catalog no `export`. */
  noExport?: boolean;
  /** A catalog's tags. */
  tag?: string[];
  /** Other fields of the spec, such as `query.type=audio`. */
  set?: string[];
}

export interface RmOptions extends ManifestOptions {
  /** Also delete a catalog's scans, which may be the only record of its disk. */
  purge?: boolean;
  /** Change no manifest, so that the next `apply` brings the resources back. */
  keepManifests?: boolean;
}

export interface MountOptions extends CallOptions {
  readOnly?: boolean;
  /** Other fields of the spec, such as `query.type=audio`. */
  set?: string[];
}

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
  /** Settings that can't work as they were meant. Left out if there are none. */
  warnings?: Failure[];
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
  /** For a catalog: how many files have rotted. Like the next two, it is absent for none. */
  rotted?: number;
  /** How many files the last `verify` could not read. */
  unreadable?: number;
  /** How many folders the last scan could not see into. */
  unseen?: number;
  /** For a copy policy: what falls short, and what would mend it. */
  policy?: PolicyStatus;
  warnings?: string[];
}

/** The resources for this host, or a report with `errors` if the manifests are invalid. */
export type ValidateResult =
  { resources: { kind: string; name: string; file: string }[]; errors: []; warnings?: Failure[] } | Report;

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
