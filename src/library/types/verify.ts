// The published options and results of `verify`.
import type { CallOptions } from './call.ts';
import type { Basis } from './compare.ts';

export interface VerifyOptions extends CallOptions {
  /** Check this folder, such as a copy, in place of the catalog's own disk. Nothing is recorded. */
  source?: string;
  /** Go on where an interrupted check stopped. */
  resume?: boolean;
}

export type FileState = 'ok' | 'rotted' | 'edited' | 'missing' | 'unreadable';

export interface VerifyResult {
  /** `index` is there if the arguments can name several catalogs. */
  files: { path: string; state: FileState; by: Basis; cause?: string; index?: string }[];
  summary: Record<FileState, number> & {
    checked: Record<Basis, number>;
    /** The folders that the last scan could not see into. Absent for none. */
    unseen?: { index: string; path: string; cause: string }[];
    /** Of several catalogs, those that could not be checked. Absent for none. */
    skipped?: { index: string; cause: string }[];
  };
}
