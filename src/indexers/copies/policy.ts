// A copy policy as its jobs get it, and what they find. All of it is plain JSON.
import type { IndexPath } from '../../reports/browse/index-path.ts';
import type { HashAlgorithm } from '../../store/catalog/records.ts';
import type { StoredIndex } from '../../store/indexes.ts';

/** A scanned catalog, with what is known of its disk now. */
export interface KnownDisk {
  index: StoredIndex;
  /** The folder that its paths start from, if it is connected. */
  root?: string;
}

export interface PolicyDisk extends KnownDisk {
  /** Set if its copies do not count until this command has been run on it. */
  distrust?: { action: 'verify' | 'update'; why: string };
  /** Set if it may receive copies. `hash` is the algorithm that its scans use, if they use one. */
  fill?: { hash?: HashAlgorithm; ignore: string[] };
}

export interface PolicyOrder {
  places: IndexPath[];
  copies: number;
  /** `names` are the catalogs that `selector` picks. */
  require: { selector: string; copies: number; names: string[] }[];
  /** Only these count as copies. */
  disks: PolicyDisk[];
}

export interface Amount {
  files: number;
  size: number;
}

export function noFiles(): Amount {
  return { files: 0, size: 0 };
}

export function addFile(amount: Amount, size: number): void {
  amount.files++;
  amount.size += size;
}

/** Something to do with a disk, and how many files that concerns. */
export interface DiskStep extends Amount {
  name: string;
  /** `fill`: it is to receive copies. `read`: it has the files to copy. The others are commands to run on it. */
  action: 'fill' | 'read' | 'verify' | 'update' | 'repair';
  connected: boolean;
  location?: string;
  free?: number;
}

export function diskStep({ index, root }: KnownDisk, action: DiskStep['action'], amount: Amount): DiskStep {
  const { name, location, scans } = index;
  return { name, action, connected: root !== undefined, location, free: scans[0]?.free, ...amount };
}

export interface ShortFolder extends Amount {
  index: string;
  path: string;
  /** True: every file below it falls short. False: the figures are those of the files directly in it. */
  whole: boolean;
  /** The fewest copies that one of them has. */
  copies: number;
}

export interface PolicyStatus extends Amount {
  met: boolean;
  copies: number;
  short: Amount;
  folders: ShortFolder[];
  moreFolders: number;
  next: DiskStep[];
}

export interface Judgement extends PolicyStatus {
  /** The fewest and the most copies among the files that fall short. */
  range: [number, number];
  /** The selectors of `require` that some file fails. */
  unmet: string[];
  /** The disks that `backup` would copy to now. */
  fillNow: DiskStep[];
  /** What no disk of `fill` can take. */
  homeless: Amount;
  /** Why the policy can't be met, other than for lack of copies. */
  obstacles: string[];
  warnings: string[];
}
