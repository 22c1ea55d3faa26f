// The account of a `backup`, a `restore` or a `repair`. It is plain JSON.
import { type Amount, noFiles } from '../../indexers/copies/policy.ts';
import type { Entry } from '../../store/snapshot/entry.ts';

const MAX_REMARKS = 1000;

/** A file that was left out, or that got another name than its own. */
export interface FileRemark {
  index: string;
  path: string;
  cause?: string;
  as?: string;
}

export interface Transfer {
  copied: Amount;
  /** Files that lay in their place already, and were found sound. */
  present: Amount;
  failed: Amount;
  failures: FileRemark[];
  renamed: FileRemark[];
  /** Why the work ended early. */
  stopped?: string;
}

/** A source that had other contents under its recorded size and time. `hash` is that of the damaged contents. */
export interface RotFound {
  index: string;
  entry: Entry;
  hash: string;
}

export function emptyTransfer(): Transfer {
  return { copied: noFiles(), present: noFiles(), failed: noFiles(), failures: [], renamed: [] };
}

export function addRemark(remarks: FileRemark[], remark: FileRemark): void {
  if (remarks.length < MAX_REMARKS) remarks.push(remark);
}

export function addTransfer(sum: Transfer, part: Transfer): void {
  for (const key of ['copied', 'present', 'failed'] as const) {
    sum[key].files += part[key].files;
    sum[key].size += part[key].size;
  }
  for (const key of ['failures', 'renamed'] as const) for (const remark of part[key]) addRemark(sum[key], remark);
  sum.stopped ??= part.stopped;
}
