// The fields that a catalog's head has, and a database's head lacks.

import type { ScanMarks } from './marks.ts';

export type HashAlgorithm = 'md5' | 'sha256';

/** What tells one file system from another. Never a device number, which changes with the port and the order of plugging in. */
export interface DiskIdentity {
  type: string;
  uuid?: string;
  /** The kernel's id of the file system, where the UUID can't be read and the id does not come from a device number. */
  fsid?: string;
  /** For a file system with no device, such as a share, what the mount table shows as its source. */
  label?: string;
  /** In bytes. */
  size?: number;
}

/** A folder or a file on a disk. */
export interface DiskPlace extends DiskIdentity {
  /** From the top of its file system, whatever part of that a bind mount shows. */
  path: string;
  /** Whether it lay on a mount of its own, and not on the root file system. */
  ownMount: boolean;
}

/** A place that really stores files of a scan, below any stacked file system (bindfs, mergerfs, overlay, gocryptfs). */
export interface Backing extends DiskPlace {
  /** The folder of the scan that shows this place; `''` for the top. A pool has several places for one folder. */
  at: string;
  /** The names are encrypted, so a file lies somewhere below `path`, and not at the path that it has in the scan. */
  encrypted?: true;
  /** This file system may show the files of any other, and Alcove can't tell which. */
  unknown?: true;
}

/** The disk that a scan was made of, and where on it. */
export interface Binding extends DiskPlace {
  /** Where the files are really stored. Absent in a scan that was made before this was recorded. Read it with `placesOf`. */
  backing?: Backing[];
}

export interface CatalogScanFacts extends ScanMarks {
  /** Regular files, and the sum of their sizes, without archive members. */
  files?: number;
  size?: number;
  /** The disk's space at the time, in bytes. */
  free?: number;
  total?: number;
  /** Absent if no file has a hash. Files that could not be read may have none, or an earlier algorithm's. */
  hash?: HashAlgorithm;
  /** Absent for a scan imported from another tool. */
  binding?: Binding;
  /** The real path that was scanned, if that happened on this machine. */
  root?: string;
  /** Where other file systems were mounted inside the source, relative to it. */
  mounts?: string[];
  /** Ids of the scans that this one descends from, the latest first. The head keeps them for the current scan only. */
  ancestors?: string[];
  /** Counts the scans stored in this folder. It orders them, since a clock can't be trusted to. */
  serial?: number;
  /** Taken back by `undo`. Such scans come last in the head. */
  undone?: true;
  /** A hash of the entries that were imported from another tool. Later scans keep it, so that a repeated import is recognised. */
  imported?: string;
  /** For an imported scan, a hash of the file and the name that it had there. */
  origin?: string;
  /** When the last `verify` that went through all files began. Later scans of the same disk keep it. */
  verified?: number;
  /** No hash in the scan was made before this time, so every file has been read since. It is not exported. */
  hashedSince?: number;
  /** The id of a scan from which this one differs only in `verified`. Only the head has it. */
  restates?: string;
}

/** The last time that the disk was scanned, even if that stored no new scan. */
export interface Check {
  at: number;
  rulesHash: string;
  /** The real path that was looked at. */
  root?: string;
  /** The path that the manifest gave as `source` at the time. `root` is another if the disk was mounted elsewhere. */
  source?: string;
  /** Set if the result was thrown away, since it would have dropped this many of the catalog's entries. */
  refused?: { dropped: number; of: number };
}

/** The export file as Alcove last wrote or read it. */
export interface ExportMark {
  path: string;
  scan: string;
  stamp: string;
  /** The digest of the fields that it has. */
  media?: string;
}

/** What the last `verify` of all files found, beside rot, which is marked in the scan. */
export interface VerifyFindings {
  /** When it ended. */
  at: number;
  edited: number;
  missing: number;
  unreadable: number;
}

export interface CatalogHeadFacts {
  /** Where the disk is kept, from the manifest. */
  location?: string;
  /** When the disk was last read by something other than a scan. Read it with `lastSeenOf`. */
  seen?: number;
  found?: VerifyFindings;
  checked?: Check;
  exported?: ExportMark;
}
