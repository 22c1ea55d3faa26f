// The published options and results of `backup`, `restore` and `repair`, and what `status` says of a copy policy.
import type { CallOptions } from './call.ts';
import type { PlaylistRepair } from './playlists.ts';

export interface Amount {
  files: number;
  /** In bytes. */
  size: number;
}

/** Something to do with a disk, and how many files that concerns. */
export interface DiskStep extends Amount {
  /** The disk's catalog. */
  name: string;
  /** `fill`: it is to receive copies. `read`: it has the files to copy. The others are commands to run on it. */
  action: 'fill' | 'read' | 'verify' | 'update' | 'repair';
  connected: boolean;
  /** Where the disk is kept. */
  location?: string;
  /** In bytes, when the disk was last seen. */
  free?: number;
}

/** A folder that has files which fall short. `files` and `size` are of those files. */
export interface ShortFolder extends Amount {
  index: string;
  path: string;
  /** True: every file below it falls short. False: the figures are those of the files directly in it. */
  whole: boolean;
  /** The fewest copies that one of them has. */
  copies: number;
}

/** How far a policy is met. `files` and `size` are of all that it covers. */
export interface PolicyStatus extends Amount {
  met: boolean;
  /** How many copies it asks for. */
  copies: number;
  short: Amount;
  /** The largest 200, the largest first. */
  folders: ShortFolder[];
  /** How many more there are. */
  moreFolders: number;
  /** What would meet it, in order. */
  next: DiskStep[];
}

/** A file that was left out, or that got another name than its own. */
export interface FileRemark {
  index: string;
  path: string;
  /** Why it was left out. */
  cause?: string;
  /** The path that was written instead. For `repair`, where the damaged file is kept. */
  as?: string;
}

/** What was copied, or with `dryRun` would be. */
export interface Transfer {
  copied: Amount;
  /** Files that lay in their place already, and were found sound. */
  present: Amount;
  failed: Amount;
  /** The first 1,000 of each. */
  failures: FileRemark[];
  renamed: FileRemark[];
  /** Why the work ended early, such as a full disk. */
  stopped?: string;
}

export interface BackupOptions extends CallOptions {
  dryRun?: boolean;
}

export interface BackupResult {
  /** One for each policy and each disk that it had work for. */
  disks: (Transfer & { policy: string; name: string })[];
  /** How each policy stands afterwards. `detail` is the sentence of `status`. */
  policies: (PolicyStatus & { name: string; detail: string })[];
}

export interface RestoreOptions extends CallOptions {
  /** The folder to restore into. It must be given. */
  output?: string;
  /** Catalogs whose disks are not to be read or asked for. */
  without?: string[];
  /** Wait for each further disk, and go on when it is connected. */
  wait?: boolean;
  dryRun?: boolean;
}

export interface RestoreResult extends Transfer {
  /** Whether every file is in place. */
  complete: boolean;
  /** The fewest disks that have the rest, in the order in which to connect them. */
  next: DiskStep[];
}

export interface RepairOptions extends CallOptions {
  dryRun?: boolean;
  /** For a playlist: also take the likely match for each entry that was never found. */
  likely?: boolean;
  /** For a playlist: also take these of the `choices`. */
  accept?: string[];
}

export interface CatalogRepair extends RestoreResult {
  kind: 'Catalog';
  name: string;
}

export type RepairResult = CatalogRepair | PlaylistRepair;
