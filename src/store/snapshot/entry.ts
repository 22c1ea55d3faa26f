export type EntryType = 'file' | 'dir' | 'link' | 'fifo' | 'socket' | 'block' | 'char';

/** One name in a snapshot. A database stores only `path` and `type`; an imported catalog may lack any of the rest. */
export interface Entry {
  /** Absolute in a database. In a catalog, relative to the root, which is the entry `''`. */
  path: string;
  type: EntryType;
  size?: number;
  /** In units of 512 bytes. */
  blocks?: number;
  /** Permission bits. */
  mode?: number;
  /** Whole seconds since 1970, rounded down; negative before. */
  mtime?: number;
  /** Nanoseconds after `mtime`. */
  mtimeNs?: number;
  /** Where a link points. */
  target?: string;
  /** Lower-case hex: 32 digits for md5, 64 for sha256. */
  hash?: string;
  /** A file whose members follow it, as if it were a folder. */
  archive?: true;
  /** Lies inside an archive. Members count in no folder's totals but those of their own archive. */
  member?: true;
  /**
   * A regular file's inode number: a decimal string if it is too large for a number, so `===` compares two.
   * It is never exported, and is absent on FAT and exFAT, which have none.
   */
  inode?: number | string;
  /**
   * A short hash of the file's creation time, which tells it from an earlier file with the same inode number.
   * It is there only if the file system keeps its inode numbers from mount to mount, and is never exported.
   */
  birth?: number;
  /** Tells apart the file systems and subvolumes inside one source, whose inode numbers overlap. Absent on the source's own. */
  volume?: number;
  /** Shared by all the names of one file in this scan: hard links, and what a bind mount repeats. Never compare it across scans. */
  linkGroup?: number;
  /** With `linkGroup`: the file's link count, which includes names outside the scan. */
  links?: number;
  /** The hash came from a file that had the same size and time under another path, and has not been checked since. */
  unconfirmed?: true;
  /**
   * The hash may be older than the last edit, chiefly because it was made within a clock tick of `mtime`. The next scan
   * reads the file again, and other contents are an edit and not rot. It is never exported.
   */
  hashedEarly?: true;
  /** When the contents were found not to match `hash`, in milliseconds since 1970. `hash` stays that of the sound file. */
  rotted?: number;
  /** The hash of a rotted file's damaged contents, by which a rescan knows them under any name and time. */
  rottedHash?: string;
  /** Why the scan could not look into this folder, or at this entry. What it says of it is from an earlier scan, or missing. */
  unseen?: string;
}

/** What lies below a folder or an archive, at any depth. `size` adds up regular files. */
export interface Totals {
  entries: number;
  files: number;
  size: number;
}

/** An open snapshot. It is immutable, and stays readable after its file has been replaced. */
export interface Snapshot {
  /** What the writer was given to keep. A database has `roots`, the folders that it covers. */
  readonly meta: Record<string, unknown>;
  /** Of the whole snapshot; a catalog's root is not counted. */
  readonly totals: Totals;
  entry(path: string): Promise<Entry | undefined>;
  /** The direct children of a folder or an archive, in walk order. Reads only the blocks that contain them. */
  children(path: string): Promise<Entry[]>;
  /**
   * The same a batch at a time, for folders too large to keep in memory.
   * `withUnlisted` adds the folders that a database does not list, but below which it lists something.
   */
  childBatches(path: string, options?: { withUnlisted?: boolean }): AsyncIterable<Entry[]>;
  totalsOf(path: string): Promise<Totals | undefined>;
  /** `path` and all below it (default: everything), members too, in walk order (`comparePaths`), a batch at a time. */
  entries(path?: string): AsyncIterable<Entry[]>;
  close(): Promise<void>;
}

/** Writes a new snapshot file. The caller gives it a temporary name, and commits it with `commitScan`. */
export interface SnapshotWriter {
  /** Takes the next entries in walk order, each after its parent. Await it: that is what bounds memory. */
  add(entries: Entry[]): Promise<void>;
  finish(meta: Record<string, unknown>): Promise<Totals>;
  /** Closes and removes the file. */
  abort(): Promise<void>;
}
