import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { temporaryFor } from '../../base/atomic-write.ts';
import { fsPath, toBytes } from '../../base/bytes.ts';
import { parentOf } from '../../base/entry-path.ts';
import { AlcoveError, unlessMissing } from '../../base/error.ts';
import { joinTime } from '../../base/quantities.ts';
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
  const ancestors: Entry[] = [{ path: '', type: 'dir' }];
  // A folder gets its mode and time last, since writing in it would need the one and change the other.
  const setModeAndTime = (entry: Entry): void => {
    const path = join(root, entry.path);
    const time = timeOf(entry);
    if (entry.type === 'dir' && entry.mode !== undefined) fs.chmodSync(fsPath(path), entry.mode);
    if (time !== undefined) setTimes(path, time, time, { follow: false });
  };
  try {
    fs.mkdirSync(fsPath(root));
    for await (const batch of batches) {
      for (const entry of batch) {
        if (entry.path === '') ancestors[0] = entry;
        if (entry.path === '' || entry.member) continue;
        // Only folders made here are parents, so no entry leads out through a link or "..".
        const parent = parentOf(entry.path);
        while (ancestors.length > 1 && ancestors.at(-1)!.path !== parent) setModeAndTime(ancestors.pop()!);
        if (ancestors.at(-1)!.path !== parent || /(^|\/)\.{0,2}$/.test(entry.path)) {
          throw new AlcoveError('damaged', `the catalog has "${entry.path}" outside any of its folders`);
        }
        const created = create(join(root, entry.path), entry);
        counts[created ? 'written' : 'skipped']++;
        if (entry.type === 'dir') ancestors.push(entry);
        else if (created) setModeAndTime(entry);
      }
    }
    while (ancestors.length > 0) setModeAndTime(ancestors.pop()!);
    fs.renameSync(fsPath(root), fsPath(folder));
    return counts;
  } catch (error) {
    await fs.promises.rm(fsPath(root), { recursive: true, force: true }).catch(() => undefined);
    // The message should name the user's folder, not the temporary one.
    const failure = error as NodeJS.ErrnoException;
    failure.path &&= failure.path.replace(root, () => folder);
    throw error;
  }
}

function timeOf({ mtime, mtimeNs }: Entry): bigint | undefined {
  return mtime === undefined ? undefined : joinTime(mtime, mtimeNs);
}

/** Returns false for an entry that the format can't hold. */
function create(path: string, entry: Entry): boolean {
  const { type, size = 0, mode = 0o644, target, hash } = entry;
  if (type === 'dir') {
    fs.mkdirSync(fsPath(path));
  } else if (type === 'link' && target) {
    fs.symlinkSync(toBytes(target), fsPath(path));
  } else if (type === 'file') {
    const blocks = entry.blocks ?? Math.ceil(size / 512);
    const sha256 = hash?.length === 64 ? hash : undefined;
    const text = formatRecord({ size, blocks, mode: REGULAR_FILE | mode, mtime: timeOf(entry), sha256 });
    fs.writeFileSync(fsPath(path), text, { flag: 'wx', mode: indexFileMode(mode) });
  } else {
    return false;
  }
  return true;
}
