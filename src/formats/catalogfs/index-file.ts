import fs, { type BigIntStats } from 'node:fs';
import { fsPath } from '../../base/bytes.ts';
import { type FileRecord, MAX_RECORD_BYTES, notARecord, parseRecord } from './record.ts';

export const REGULAR_FILE = 0o100000;

/** The record in an index file, given its `lstat`. `name` is for messages. */
export function readRecord(path: string, stats: BigIntStats, name = path): FileRecord {
  if (!stats.isFile() || stats.size > MAX_RECORD_BYTES) throw notARecord(name);
  return parseRecord(fs.readFileSync(fsPath(path)), name);
}

/** The mode for the index file that stands for a file of this mode. Its owner must be able to read and update it. */
export function indexFileMode(mode: number): number {
  return (mode & 0o777) | 0o600;
}
