import fs, { type BigIntStats } from 'node:fs';
import { fsPath } from '../../../base/bytes.ts';
import { timeNow } from '../../../base/quantities.ts';
import { indexFileMode, readRecord, REGULAR_FILE } from '../../../formats/catalogfs/index-file.ts';
import { type FileRecord, formatRecord } from '../../../formats/catalogfs/record.ts';
import { setFileTimes } from '../../set-times.ts';
import type { VirtualFile } from '../view.ts';

/** The records of files that are being copied in, by their index file's inode. Like those files, they outlive a reload. */
const drafts = new Map<string, FileRecord>();

const inodeOf = ({ dev, ino }: BigIntStats): string => `${dev}:${ino}`;

export function currentRecord(indexFile: string, stats: BigIntStats, name: string): FileRecord {
  return drafts.get(inodeOf(stats)) ?? readRecord(indexFile, stats, name);
}

/** Creates an index file. The returned file discards what is written to it, and records only its length. */
export function startRecording(indexFile: string, mode: number): VirtualFile {
  const fd = fs.openSync(fsPath(indexFile), 'wx', indexFileMode(mode));
  const stats = fs.fstatSync(fd, { bigint: true });
  const now = timeNow();
  const owner = { uid: Number(stats.uid), gid: Number(stats.gid) };
  const record = { size: 0, blocks: 0, mode: REGULAR_FILE | mode, ...owner, atime: now, mtime: now, ctime: now };
  drafts.set(inodeOf(stats), record);
  let unsaved = true;
  const resize = (size: number): void => {
    const time = timeNow();
    Object.assign(record, { size, blocks: Math.ceil(size / 512), mtime: time, ctime: time });
    unsaved = true;
  };
  const flush = (): void => {
    if (unsaved) save(fd, record, record.atime, record.mtime);
    unsaved = false;
  };
  return {
    write(buffer, position) {
      resize(Math.max(record.size, position + buffer.length));
      return buffer.length;
    },
    truncate: resize,
    flush,
    close() {
      try {
        flush();
      } finally {
        drafts.delete(inodeOf(stats));
        fs.closeSync(fd);
      }
    },
  };
}

/** Changes some values of a stored record, and keeps the rest. */
export function amendRecord(indexFile: string, name: string, changes: FileRecord): void {
  const stats = fs.lstatSync(fsPath(indexFile), { bigint: true });
  const record = Object.assign(currentRecord(indexFile, stats, name), changes);
  // CatalogFS's lister gives an index file its original's mode, which is read-only for all that comes from a disc.
  const locked = (stats.mode & 0o200n) === 0n;
  if (locked) fs.chmodSync(fsPath(indexFile), Number(stats.mode) | 0o200);
  const fd = fs.openSync(fsPath(indexFile), 'r+');
  try {
    if (locked) fs.fchmodSync(fd, Number(stats.mode));
    save(fd, record, changes.atime ?? stats.atimeNs, changes.mtime ?? stats.mtimeNs);
  } finally {
    fs.closeSync(fd);
  }
}

/**
 * In place, since a rename would break hard links and change the folder's time. One small write covers all of the old
 * text, so a crash leaves the old record or the new, at worst with blank lines after it.
 */
function save(fd: number, record: FileRecord, atime: bigint, mtime: bigint): void {
  const text = formatRecord(record);
  fs.writeSync(fd, text.padEnd(fs.fstatSync(fd).size, '\n'), 0);
  fs.ftruncateSync(fd, text.length);
  setFileTimes(`/proc/self/fd/${fd}`, atime, mtime);
}
