import fs from 'node:fs';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { causeOf, codeOf } from '../../base/error.ts';
import { LINK, TYPES } from '../../store/snapshot/block.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { BLOCKS, lstat, MODE, MTIME, SIZE, typeOfMode } from './system-calls.ts';

const FIELDS = [MODE, SIZE, BLOCKS, MTIME, MTIME + 1];

/** What was found at each of some paths, in a form that crosses between threads cheaply. */
export interface StatBatch {
  numbers: Float64Array;
  targets: Map<number, string>;
  /** The cause, or undefined where the file has gone. */
  failures: Map<number, string | undefined>;
}

/** In a list of files, a folder's path with its final slash comes before the names in that folder. */
export function isFolderMark(item: string): boolean {
  return item.charCodeAt(item.length - 1) === 0x2f;
}

export function statAll(files: string[]): StatBatch {
  const batch: StatBatch = {
    numbers: new Float64Array(files.length * FIELDS.length),
    targets: new Map(),
    failures: new Map(),
  };
  let folder = '';
  files.forEach((item, at) => {
    if (isFolderMark(item)) {
      folder = item;
      return;
    }
    const file = folder + item;
    try {
      const stats = lstat(file);
      for (let field = 0; field < FIELDS.length; field++)
        batch.numbers[at * FIELDS.length + field] = stats[FIELDS[field]!]!;
      if (typeOfMode(stats[MODE]!) === LINK) batch.targets.set(at, targetOf(file));
    } catch (error) {
      batch.failures.set(at, codeOf(error) === 'ENOENT' ? undefined : causeOf(error));
    }
  });
  return batch;
}

/** One of a batch's results, as an entry called `path`. */
export function entryIn({ numbers, targets }: StatBatch, at: number, path: string): Entry {
  const first = at * FIELDS.length;
  const entry = entryOf(
    path,
    numbers[first]!,
    numbers[first + 1]!,
    numbers[first + 2]!,
    numbers[first + 3]!,
    numbers[first + 4]!,
  );
  if (entry.type === 'link') entry.target = targets.get(at);
  return entry;
}

/** What is at `file` now, as an entry called `path`. */
export function entryAt(file: string, path: string): Entry {
  const stats = lstat(file);
  const entry = entryOf(path, stats[MODE]!, stats[SIZE]!, stats[BLOCKS]!, stats[MTIME]!, stats[MTIME + 1]!);
  if (entry.type === 'link') entry.target = targetOf(file);
  return entry;
}

function entryOf(path: string, mode: number, size: number, blocks: number, mtime: number, mtimeNs: number): Entry {
  return { path, type: TYPES[typeOfMode(mode)]!, size, blocks, mode: mode & 0o7777, mtime, mtimeNs };
}

function targetOf(link: string): string {
  return fromBytes(fs.readlinkSync(fsPath(link), 'buffer'));
}
