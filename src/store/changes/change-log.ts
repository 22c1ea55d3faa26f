// A live database appends what has changed since its scan to a log beside the snapshot. docs/formats.md has the format.
// The log is never synced. Any part of it from the start is a state that the database was in, and the worker compares
// the database with the disk whenever it starts.
import fs from 'node:fs';
import { crc32 } from 'node:zlib';
import { unlessMissing } from '../../base/error.ts';
import { checkFormat } from '../json-file.ts';
import type { FolderChanges } from './change-tree.ts';

const FORMAT = 1;
const NEWLINE = 0x0a;
/** A line starts with eight hex digits and a space. */
const CHECKSUM_BYTES = 9;

/** Changes that readers see all at once, or not at all. */
export interface ChangeBatch {
  folders: FolderChanges[];
  /** How many entries the database has after them. */
  entries: number;
  /** Replaces the scan's list of mount points (`ScanNotes`). */
  mounts?: string[];
}

export interface ChangeLog {
  batches: ChangeBatch[];
  /** Where the sound lines end. What follows was cut off or is damaged, and is ignored. */
  soundBytes: number;
}

export function logFileOf(snapshot: string): string {
  return snapshot.replace(/(\.db)?$/, '.changes');
}

/** Whether a name in a database's folder is that of a scan's log. The fields have a log of their own. */
export function isLogName(name: string): boolean {
  return /^[\da-f]{16}\.changes$/.test(name);
}

/** Differs after each change to a snapshot's log. Undefined if it has none. */
export function logStamp(snapshot: string): string | undefined {
  const stats = fs.statSync(logFileOf(snapshot), { throwIfNoEntry: false });
  return stats && `${stats.ino},${stats.size},${stats.mtimeMs}`;
}

/** A missing log is an empty one. Throws `newer-format`. */
export function readLog(snapshot: string): ChangeLog {
  const file = logFileOf(snapshot);
  const bytes = unlessMissing(() => fs.readFileSync(file)) ?? Buffer.alloc(0);
  const log: ChangeLog = { batches: [], soundBytes: 0 };
  for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, log.soundBytes)) {
    const json = bytes.subarray(log.soundBytes + CHECKSUM_BYTES, end);
    if (bytes.toString('latin1', log.soundBytes, log.soundBytes + CHECKSUM_BYTES) !== checksumOf(json)) break;
    if (json.length === 0) break;
    const { format, ...batch } = JSON.parse(json.toString()) as ChangeBatch & { format: number };
    checkFormat(file, format, FORMAT);
    log.batches.push(batch);
    log.soundBytes = end + 1;
  }
  return log;
}

/** How many entries a database has after its logged changes. Undefined if there are none. */
export function loggedEntries(snapshot: string): number | undefined {
  return readLog(snapshot).batches.at(-1)?.entries;
}

/** Only the database's worker calls this. */
export function appendToLog(snapshot: string, batches: ChangeBatch[]): void {
  const lines = batches.map((batch) => {
    const json = JSON.stringify({ format: FORMAT, ...batch });
    return `${checksumOf(json)}${json}\n`;
  });
  fs.appendFileSync(logFileOf(snapshot), lines.join(''), { mode: 0o600 });
}

function checksumOf(json: string | Buffer): string {
  return `${crc32(json).toString(16).padStart(8, '0')} `;
}
