// The files of this folder are published, so they import nothing from outside it. `../type-check.ts` makes the compiler
// hold them equal to the types of the operations.
import type { DuOptions, ListedEntry, ListedIndex, LsOptions, Usage } from './browse.ts';
import type { CallOptions } from './call.ts';
import type {
  CoverageOptions,
  CoverageResult,
  DiffOptions,
  DiffResult,
  DupesOptions,
  DupesResult,
  FolderCoverageResult,
  FolderDupesResult,
  HistoryStep,
  WhereOptions,
  WhereResult,
} from './compare.ts';
import type {
  BackupOptions,
  BackupResult,
  RepairOptions,
  RepairResult,
  RestoreOptions,
  RestoreResult,
} from './copies.ts';
import type { FindOptions, Match } from './find.ts';
import type { LaunchOptions, LaunchResult } from './games.ts';
import type { MetadataOptions, MetadataResult } from './metadata.ts';
import type {
  AddOptions,
  ApplyOptions,
  DoctorResult,
  ManifestOptions,
  MountOptions,
  Report,
  RmOptions,
  Status,
  UpdateOptions,
  ValidateResult,
} from './reconcile.ts';
import type { ImportOptions, ImportStep, InitOptions, InitResult } from './starting.ts';
import type { VerifyOptions, VerifyResult } from './verify.ts';

/**
 * A method for each command that has `--json`. It takes the command's arguments as an array, then its flags.
 * A resource's failure comes in a report. Anything else is thrown, as an `AlcoveError`.
 */
export interface Alcove {
  /** Reports what `apply` would do. */
  plan(options?: ApplyOptions): Promise<Report>;
  /** Makes this machine match the manifests. */
  apply(options?: ApplyOptions): Promise<Report>;
  /** Rescans now. With no names, every database and connected catalog. */
  update(names?: string[], options?: UpdateOptions): Promise<Report>;
  /** Unmounts and stops, and keeps all data. With no names, everything. */
  down(names?: string[], options?: CallOptions): Promise<Report>;
  status(names?: string[], options?: CallOptions): Promise<Status[]>;
  /** All the patterns must match. */
  find(patterns: string[], options?: FindOptions): AsyncIterable<Match>;

  /** Writes starter manifests, and offers more for what this machine has: `[]` or `[DIR]`. It applies nothing. */
  init(args?: string[], options?: InitOptions): Promise<InitResult>;
  /** Turns another tool's set-up and data into manifests and data: `[TOOL]` or `[TOOL, PATH]`. */
  import(args: string[], options?: ImportOptions): Promise<ImportStep[]>;
  /** Writes a manifest and applies it: `[KIND, NAME, PATH…]`. */
  add(args: string[], options?: AddOptions): Promise<Report>;
  /** Takes resources out of the manifests, and applies that. */
  rm(names: string[], options?: RmOptions): Promise<Report>;
  /** Renames a resource, and keeps its data: `[NAME, NEW-NAME]`. */
  rename(args: string[], options?: ManifestOptions): Promise<Report>;
  /** Checks the manifests, and changes nothing. */
  validate(options?: ManifestOptions): Promise<ValidateResult>;

  /** Mounts once, with no manifest: `[KIND, WHAT…, DIR]`. */
  mount(args: string[], options?: MountOptions): Promise<Report>;
  /** Takes away a mount that `mount` made: `[DIR]`. */
  unmount(args: string[], options?: CallOptions): Promise<Report>;
  /** Checks that this machine has what Alcove needs. */
  doctor(options?: CallOptions): Promise<DoctorResult>;

  /** Lists what is at each `NAME[:PATH]`. With none, lists the databases and catalogs. */
  ls(places?: string[], options?: LsOptions): Promise<(ListedIndex | ListedEntry)[]>;
  /** Adds up the sizes below each `NAME[:PATH]`. With `html`, it writes that page and gives nothing. */
  du(places: string[], options: DuOptions & { html: string }): Promise<undefined>;
  du(places?: string[], options?: DuOptions): Promise<Usage[]>;
  /** Compares two catalogs or folders, or one catalog with its earlier scan: `[A]` or `[A, B]`. */
  diff(sides: string[], options?: DiffOptions): Promise<DiffResult>;
  /** Lists a catalog's kept scans, or follows a file or a folder through them: `[NAME[:PATH]]`. */
  history(args: string[], options?: CallOptions): Promise<HistoryStep[]>;
  /** Lists the sets of equal files, or of folders, the largest first. */
  dupes(places: string[], options: DupesOptions & { folders: true }): Promise<FolderDupesResult>;
  dupes(places?: string[], options?: DupesOptions): Promise<DupesResult>;
  /** Lists the copies of one file, or the files of one name: `[FILE]` or `[NAME]`. */
  where(args: string[], options?: WhereOptions): Promise<WhereResult>;
  /** Lists the files, or the folders, of each `DIR` or `NAME[:PATH]` that are on too few disks. */
  coverage(places: string[], options: CoverageOptions & { folders: true }): Promise<FolderCoverageResult>;
  coverage(places?: string[], options?: CoverageOptions): Promise<CoverageResult>;
  /** Reads the files at each `NAME[:PATH]` back, lists those that differ, and records rot. */
  verify(places: string[], options?: VerifyOptions): Promise<VerifyResult>;

  /** Copies what the named copy policies, or all, lack to the connected disks. */
  backup(names?: string[], options?: BackupOptions): Promise<BackupResult>;
  /** Fetches the files at each `NAME[:PATH]` into `output`, from the connected disks that have sound copies. */
  restore(places: string[], options: RestoreOptions): Promise<RestoreResult>;
  /** Replaces a catalog's rotted files from sound copies, or writes moved files' paths into a playlist's lists: `[NAME[:PATH]]`. */
  repair(args: string[], options?: RepairOptions): Promise<RepairResult>;

  /** Starts the one game on this MiSTer that matches the words. If several do, it starts none and returns them. */
  launch(words?: string[], options?: LaunchOptions): Promise<LaunchResult>;

  /** Fetches libretro's metadata for these games folders' systems. With none, for those on a MiSTer's disks. */
  metadata(systems?: string[], options?: MetadataOptions): Promise<MetadataResult>;
}
