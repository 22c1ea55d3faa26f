import fs from 'node:fs';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { AlcoveError, causeOf, codeOf } from '../../base/error.ts';
import { DIR, TYPES } from '../../store/snapshot/block.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { type Folder, isLeftAlone, isSkipped, leave, Terrain } from './folder.ts';
import { ignoreRules } from './ignore-rules.ts';
import {
  BLOCKS,
  list,
  type Listing,
  lstat,
  MODE,
  MTIME,
  type RawStats,
  SIZE,
  stat,
  typeOfMode,
} from './system-calls.ts';

const BATCH = 1024;

export interface WalkOptions {
  /** In `.gitignore` syntax, counted from the root. */
  ignore?: readonly string[];
  /** For a spinning disk. */
  oneReader?: boolean;
}

export interface WalkBatch {
  entries: Entry[];
  /** Folders among `entries` that could not be listed, and entries that could not be looked at, which have only a type. */
  unreadable: { path: string; cause: string }[];
  /** Folders among `entries` that are mount points. Pseudo file systems and Alcove's own mounts are not entered. */
  mounts: string[];
}

interface Frame extends Listing {
  folder: Folder;
  prefix: string;
  next: number;
}

/** Every entry from `root` down, with its metadata, in walk order. Links are not followed. Throws if `root` can't be read. */
// eslint-disable-next-line @typescript-eslint/require-await -- blocking calls are several times quicker than the thread pool
export async function* walkTree(root: string, options: WalkOptions = {}): AsyncGenerator<WalkBatch> {
  const terrain = new Terrain();
  const ignored = ignoreRules(options.ignore ?? []);
  const top = terrain.reach(root);
  if (isSkipped(top.mount)) {
    throw new AlcoveError('refused', `${root} lies on a ${top.mount!.type} file system, which is never scanned`);
  }
  let batch: WalkBatch = { entries: [entryOf('', stat(top.access))], unreadable: [], mounts: [] };
  const stack: Frame[] = [{ ...list(top.access), folder: top, prefix: '', next: 0 }];

  function visit({ folder, prefix }: Frame, name: string, listed: number): void {
    const path = prefix + name;
    if (listed >= 0 && ignored?.(path, listed === DIR)) return;
    const mount = folder.mounts?.get(name);
    let entry: Entry | undefined;
    let inner: Folder | undefined;
    try {
      entry = isLeftAlone(mount) ? { path, type: 'dir' } : entryAt(folder.access + name, path);
      if (listed < 0 && ignored?.(path, entry.type === 'dir')) return;
      if (entry.type === 'dir' && !isLeftAlone(mount)) {
        if (mount) batch.mounts.push(path);
        inner = terrain.enter(folder, name);
        const { names, types } = list(inner.access);
        stack.push({ names, types, folder: inner, prefix: `${path}/`, next: 0 });
      }
    } catch (error) {
      leave(inner);
      if (codeOf(error) === 'ENOENT') return;
      entry ??= { path, type: TYPES[listed] ?? 'file' };
      batch.unreadable.push({ path, cause: causeOf(error) });
    }
    batch.entries.push(entry);
  }

  try {
    for (let frame = stack[0]; frame; frame = stack.at(-1)) {
      if (frame.next === frame.names.length) leave(stack.pop()!.folder);
      else visit(frame, frame.names[frame.next]!, frame.types[frame.next++]!);
      if (batch.entries.length < BATCH) continue;
      yield batch;
      batch = { entries: [], unreadable: [], mounts: [] };
    }
    if (batch.entries.length > 0) yield batch;
  } finally {
    for (const { folder } of stack) leave(folder);
  }
}

/** What is at `file` now, as an entry called `path`. */
export function entryAt(file: string, path: string): Entry {
  const entry = entryOf(path, lstat(file));
  if (entry.type === 'link') entry.target = fromBytes(fs.readlinkSync(fsPath(file), 'buffer'));
  return entry;
}

function entryOf(path: string, stats: RawStats): Entry {
  return {
    path,
    type: TYPES[typeOfMode(stats[MODE]!)]!,
    size: stats[SIZE]!,
    blocks: stats[BLOCKS]!,
    mode: stats[MODE]! & 0o7777,
    mtime: stats[MTIME]!,
    mtimeNs: stats[MTIME + 1]!,
  };
}
