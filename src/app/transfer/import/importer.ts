import type { OperationContext } from '../../operation.ts';
import type { Report } from '../../reconcile/report.ts';
import type { Destination } from './destination.ts';

export interface ImportRequest {
  /** Absolute. Without it, the importer looks in the tool's usual place. */
  path: string | undefined;
  force: boolean;
  destination: Destination;
  /** The rest is for iTunes alone, and is as it was typed. */
  music?: string;
  rewrite?: string[];
  output?: string;
  dryRun?: boolean;
}

/** What became of one of the other tool's databases, disks, types or collections. */
export interface ImportedItem {
  /** False if an earlier import has stored it. */
  isNew: boolean;
  subject: string;
  detail: string;
}

/**
 * Imports from one tool. It reads all of its input before it stores any. It stores data at once and only declares the
 * manifests, which are written last, so that the next run can finish one that was killed.
 */
export type Importer = (request: ImportRequest, context: OperationContext) => AsyncIterable<ImportedItem>;

export type ImportStep =
  | ({ type: 'item' } & ImportedItem)
  /** A manifest file was written. */
  | { type: 'saved'; file: string }
  /** The new resources were applied. */
  | { type: 'applied'; report: Report }
  /** The manifests have errors, and were left as they are. */
  | { type: 'rejected'; report: Report };

export function alreadyImported(subject: string): ImportedItem {
  return { isNew: false, subject, detail: 'already imported' };
}

/** `Catalog/a_b (was "a/b")`. */
export function importedAs(kind: string, name: string, foreignName: string): string {
  return name === foreignName ? `${kind}/${name}` : `${kind}/${name} (was "${foreignName}")`;
}
