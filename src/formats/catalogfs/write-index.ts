import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { temporaryFor } from '../../base/atomic-write.ts';
import { fsPath, toBytes } from '../../base/bytes.ts';
import { parentOf } from '../../base/entry-path.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { joinTime } from '../../base/nanoseconds.ts';
import type { Entry } from '../../store/snapshot/entry.ts';
import { indexFileMode, REGULAR_FILE } from './index-file.ts';
import { formatRecord } from './record.ts';

/** `setFileTimes` of `fs/set-times.ts`. Folders and links have no record, so their own times must be exact. */
export type SetTimes = (path: string, atime: bigint, mtime: bigint, options: { follow: boolean }) => void;

/**
 * Writes a catalog's entries, given in walk order, as a CatalogFS index of format 3. `folder` must be absent or empty,
 * and appears whole or not at all. The format has no place for archive members; special files are counted as `skipped`.
 */
export async function writeCatalogFsIndex(
  folder: string,
  batches: AsyncIterable<Entry[]> | Iterable<Entry[]>,
  setTimes: SetTimes,
): Promise<{ written: number; skipped: number }> {
  if (unlessMissing(() => fs.readdirSync(fsPath(folder)).length)) {
    throw new AlcoveError('refused', `${folder} is not empty`, { remedy: 'Name a new folder for the index.' });
  }
  fs.mkdirSync(fsPath(dirname(folder)), { recursive: true });
  const root = temporaryFor(folder);
  const counts = { written: 0, skipped: 0 };
  const open: Entry[] = [{ path: '', type: 'dir' }];
  const finish = (entry: Entry): void => {
    const [place, time] = [join(root, entry.path), timeOf(entry)];
    if (entry.type === 'dir' && entry.mode !== undefined) fs.chmodSync(fsPath(place), entry.mode);
    if (time !== undefined) setTimes(place, time, time, { follow: false });
  };
  try {
    fs.mkdirSync(fsPath(root));
    for await (const batch of batches) {
      for (const entry of batch) {
        if (entry.path === '') open[0] = entry;
        if (entry.path === '' || entry.member) continue;
        // Only folders made here are parents, so no entry leads out through a link or "..".
        const parent = parentOf(entry.path);
        while (open.length > 1 && open.at(-1)!.path !== parent) finish(open.pop()!);
        if (open.at(-1)!.path !== parent || /(^|\/)\.{0,2}$/.test(entry.path)) {
          throw new AlcoveError('damaged', `the catalog has "${entry.path}" outside any of its folders`);
        }
        const made = make(join(root, entry.path), entry);
        counts[made ? 'written' : 'skipped']++;
        if (entry.type === 'dir') open.push(entry);
        else if (made) finish(entry);
      }
    }
    while (open.length > 0) finish(open.pop()!);
    fs.renameSync(fsPath(root), fsPath(folder));
    return counts;
  } catch (error) {
    await fs.promises.rm(fsPath(root), { recursive: true, force: true }).catch(() => undefined);
    const failure = error as NodeJS.ErrnoException;
    failure.path &&= failure.path.replace(root, () => folder);
    throw error;
  }
}

function timeOf({ mtime, mtimeNs }: Entry): bigint | undefined {
  return mtime === undefined ? undefined : joinTime(mtime, mtimeNs);
}

function make(place: string, entry: Entry): boolean {
  const { type, size = 0, mode = 0o644, target, hash } = entry;
  if (type === 'dir') {
    fs.mkdirSync(fsPath(place));
  } else if (type === 'link' && target) {
    fs.symlinkSync(toBytes(target), fsPath(place));
  } else if (type === 'file') {
    const blocks = entry.blocks ?? Math.ceil(size / 512);
    const sha256 = hash?.length === 64 ? hash : undefined;
    const text = formatRecord({ size, blocks, mode: REGULAR_FILE | mode, mtime: timeOf(entry), sha256 });
    fs.writeFileSync(fsPath(place), text, { flag: 'wx', mode: indexFileMode(mode) });
  } else {
    return false;
  }
  return true;
}
