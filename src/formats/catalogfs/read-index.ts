import fs from 'node:fs';
import { join } from 'node:path';
import { comparePaths, fromBytes, fsPath, listNames } from '../../base/bytes.ts';
import { childOf } from '../../base/entry-path.ts';
import { type Problem, problemOf } from '../../base/error.ts';
import { splitTime } from '../../base/quantities.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { readRecord } from './index-file.ts';

const BATCH = 1000;

/**
 * A CatalogFS index as a catalog's entries: in walk order, the root first, a batch at a time. A file or folder that can't
 * be read goes to `onProblem`, and is kept by its name alone. It throws if the root can't be read.
 */
export function* readCatalogFsIndex(folder: string, onProblem: (problem: Problem) => void): Generator<Entry[]> {
  let batch: Entry[] = [];
  const pending = [''];
  for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
    const entry: Entry = { path, type: 'file' };
    try {
      // The root may be a link to the index.
      const realPath = path === '' ? `${folder}/` : join(folder, path);
      fillIn(entry, realPath);
      if (entry.type === 'dir') {
        const names = listNames(realPath);
        for (const name of names.sort(comparePaths).reverse()) pending.push(childOf(path, name));
      }
    } catch (error) {
      if (path === '') throw error;
      onProblem(problemOf(error));
    }
    batch.push(entry);
    if (batch.length < BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

function fillIn(entry: Entry, realPath: string): void {
  const stats = fs.lstatSync(fsPath(realPath), { bigint: true });
  let { mtimeNs: time } = stats;
  let mode = Number(stats.mode);
  if (stats.isDirectory()) {
    entry.type = 'dir';
  } else if (stats.isSymbolicLink()) {
    const target = fs.readlinkSync(fsPath(realPath), 'buffer');
    Object.assign(entry, { type: 'link', target: fromBytes(target), size: target.length });
  } else {
    const record = readRecord(realPath, stats);
    if (record.size !== undefined) entry.size = record.size;
    if (record.blocks !== undefined) entry.blocks = record.blocks;
    if (record.sha256 !== undefined) entry.hash = record.sha256;
    time = record.mtime ?? time;
    mode = record.mode ?? mode;
  }
  const [mtime, mtimeNs] = splitTime(time).map(Number);
  Object.assign(entry, { mode: mode & 0o7777, mtime, mtimeNs });
}
