import type { CallOptions } from './call.ts';
import type { ManifestOptions, Report } from './reconcile.ts';

export interface InitOptions extends CallOptions {
  /** The names of the offers to take. */
  add?: string[];
  /** Take every offer. */
  all?: boolean;
  /** Do not look at the machine, and make no offers. */
  plain?: boolean;
  dryRun?: boolean;
}

/** Manifests for something that was found on this machine. */
export interface InitOffer {
  /** What `add` takes. */
  name: string;
  /** The folder that was found. */
  path: string;
  summary: string;
  resources: { kind: string; metadata: { name: string }; spec: object }[];
  added: boolean;
}

export interface InitResult {
  folder: string;
  /** The files that were written, or with `dryRun` would be. */
  written: string[];
  /** Whether calls from the current folder use `folder` without `file`. */
  isDefault: boolean;
  offers: InitOffer[];
  /** What `import` could take over. */
  importable: { tool: string; path: string }[];
}

export interface ImportOptions extends ManifestOptions {
  /** catalogfs: go on past files that can't be read. itunes: replace lists that differ. */
  force?: boolean;
  /** itunes: where the library's music folder is now. */
  music?: string;
  /** itunes: where other folders are now, each as `OLD=NEW`. */
  rewrite?: string[];
  /** itunes: where the lists go. */
  output?: string;
  /** itunes: change nothing. */
  dryRun?: boolean;
}

export type ImportStep =
  /** One of the other tool's databases, disks, types or collections. It is not new if an earlier import has stored it. */
  | { type: 'item'; isNew: boolean; subject: string; detail: string }
  /** A manifest file was written. */
  | { type: 'saved'; file: string }
  /** The new resources were applied, or the manifests have errors and were left as they are. */
  | { type: 'applied' | 'rejected'; report: Report };
