// Files that programs make in a playlist are kept in the data folder, never in the user's own folders.
//
//   unsaved/MOUNT@HASH/NAME   a file that was made in that mount. It stays until it is saved or removed.
//   unsaved/NAME.note         the path of a hidden copy beside an original, for as long as that may exist
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { writeAtomic } from '../../base/atomic-write.ts';
import { fromBytes, fsPath, listNames } from '../../base/bytes.ts';
import { digest } from '../../base/digest.ts';
import { codeOf, unlessMissing } from '../../base/error.ts';
import { mayHang, mountHolding, readMountTable } from '../../base/mount-table.ts';
import type { Paths } from '../../base/paths.ts';
import { isRunning } from '../../base/processes.ts';
import { counted } from '../../base/quantities.ts';
import { printable } from '../../base/quoting.ts';

const NOTE_NAME = /^(\.alcove-(\d+)-\w+\.tmp)\.note$/;
/** What a kill leaves of a note that was being written. */
const HALF_NOTE_NAME = /^\.alcove-(\d+)-\w+\.tmp$/;
const MOST_NAMED = 3;

function unsavedRoot({ data }: Paths): string {
  return join(data, 'unsaved');
}

/** Where the files that are made in a mount are kept. It exists only while there are some. */
export function unsavedFolder(paths: Paths, mountPath: string): string {
  const label = basename(mountPath)
    .replace(/[^\w.-]/g, '_')
    .slice(0, 40);
  return join(unsavedRoot(paths), `${label}@${digest(mountPath).slice(0, 8)}`);
}

/** A sentence that tells the user of the files in an unsaved folder, if there are any. */
export function unsavedWarning(folder: string): string | undefined {
  const names = (unlessMissing(() => listNames(folder)) ?? []).sort();
  if (names.length === 0) return undefined;
  const shown = names.slice(0, MOST_NAMED).map(printable).join(', ') + (names.length > MOST_NAMED ? ', …' : '');
  return `${counted(names.length, 'file')} made in the mount and saved to no original (${shown}): kept in ${folder}`;
}

/** Notes a hidden copy before it is made, so that it is removed even after a kill. Returns what deletes the note. */
export function noteHiddenCopy(paths: Paths, copy: string): () => void {
  const note = join(unsavedRoot(paths), `${basename(copy)}.note`);
  writeAtomic(note, copy);
  return () => fs.rmSync(note, { force: true });
}

/** Removes the hidden copies that killed workers left. Without `shares`, it touches nothing that can hang. */
export async function removeHiddenCopies(paths: Paths, { shares }: { shares: boolean }): Promise<void> {
  const root = unsavedRoot(paths);
  for (const name of unlessMissing(() => listNames(root)) ?? []) {
    const writer = HALF_NOTE_NAME.exec(name)?.[1];
    if (writer !== undefined && !isRunning(Number(writer))) fs.rmSync(join(root, name), { force: true });
    const [, copyName, pid] = NOTE_NAME.exec(name) ?? [];
    if (copyName === undefined || isRunning(Number(pid))) continue;
    const copy = unlessMissing(() => fromBytes(fs.readFileSync(join(root, name))));
    if (copy === undefined || basename(copy) !== copyName) continue;
    const mount = mountHolding(readMountTable(), copy);
    if (!shares && mount && mayHang(mount)) continue;
    if (await removeCopy(copy)) fs.rmSync(join(root, name), { force: true });
  }
}

/** False if the copy may still exist, as when its disk is away. */
async function removeCopy(copy: string): Promise<boolean> {
  try {
    await fs.promises.unlink(fsPath(copy));
    return true;
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') return false;
    // The folder holds at least the original, unless it is the empty mount point of an absent disk.
    const others = await fs.promises.readdir(fsPath(join(copy, '..'))).catch(() => []);
    return others.length > 0;
  }
}
