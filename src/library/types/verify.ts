// The published options and results of `verify`.
import type { CallOptions } from './call.ts';
import type { Basis } from './compare.ts';

export interface VerifyOptions extends CallOptions {
  /** Check this folder, such as a copy, in place of the catalog's own disk. */
  source?: string;
}

export type FileState = 'ok' | 'rotted' | 'edited' | 'missing' | 'unreadable';

export interface VerifyResult {
  files: { path: string; state: FileState; by: Basis; cause?: string }[];
  summary: Record<FileState, number> & { checked: Record<Basis, number> };
}
