import { createHash } from 'node:crypto';
import { counted, formatSize } from '../../../base/quantities.ts';
import { entryLine } from '../../../formats/catalog-export/entry-line.ts';
import { algorithmOf } from '../../../indexers/hash/hash-file.ts';
import type { ImportedScan } from '../../../reconciler/parts/catalog/import-scan.ts';
import type { HashAlgorithm } from '../../../store/catalog/records.ts';
import type { Entry } from '../../../store/snapshot/entry.ts';

/** What another tool's scan holds. */
export interface ScanSummary {
  /** Of all its entries. A stored scan has the same value as `imported`. */
  digest: string;
  files: number;
  folders: number;
  links: number;
  members: number;
  /** Of the files, without the members of archives. */
  size: number;
  /** How many entries have a hash. */
  hashed: number;
  algorithm?: HashAlgorithm;
}

/** Reads all of a scan's entries, and so also finds out whether they can be read. */
export async function summarizeScan(scan: Pick<ImportedScan, 'entries'>, signal: AbortSignal): Promise<ScanSummary> {
  const summary: ScanSummary = { digest: '', files: 0, folders: 0, links: 0, members: 0, size: 0, hashed: 0 };
  const hasher = createHash('sha256');
  for await (const batch of scan.entries()) {
    signal.throwIfAborted();
    hasher.update(batch.map(entryLine).join(''));
    for (const entry of batch) if (entry.path !== '') count(entry, summary);
  }
  return { ...summary, digest: hasher.digest('hex').slice(0, 16) };
}

function count({ type, member, size = 0, hash }: Entry, summary: ScanSummary): void {
  if (member) summary.members++;
  else if (type === 'dir') summary.folders++;
  else if (type === 'link') summary.links++;
  else summary.files++;
  if (type === 'file' && !member) summary.size += size;
  if (!hash) return;
  if (summary.hashed === 0) summary.algorithm = algorithmOf(hash);
  summary.hashed++;
}

export function summaryText({ files, size, folders, links, members, hashed, algorithm }: ScanSummary): string {
  const parts = [`${counted(files, 'file')} (${formatSize(size)})`, counted(folders, 'folder')];
  if (links > 0) parts.push(counted(links, 'link'));
  if (members > 0) parts.push(counted(members, 'archive member'));
  if (algorithm) parts.push(counted(hashed, `${algorithm} hash`, `${algorithm} hashes`));
  return parts.join(', ');
}
