// A folder of copies is held open while it is written to, so that a disk that is swapped in is never touched.
import { relative } from 'node:path';
import { resolveLocally } from '../../../base/local-path.ts';
import { mountHolding, readMountTable } from '../../../base/mount-table.ts';
import { nearestExisting } from '../../../base/nearest-existing.ts';
import { Target } from '../target.ts';
import { workFolder } from './ledger.ts';
import type { CopyFolder } from './plan.ts';

/** For looking only. The folder need not exist. */
export function copyFolderAt(path: string, playlist: string): CopyFolder {
  const mounts = readMountTable();
  const type = mountHolding(mounts, resolveLocally(path, mounts).path)?.type ?? '';
  return { path, base: path, work: workFolder(playlist), type };
}

/** Makes the folder if need be. `checkDisk` is called once the disk is held, and before anything is written. */
export function withOpenFolder<T>(
  folder: CopyFolder,
  write: (target: Target, open: CopyFolder) => T,
  checkDisk?: () => void,
): T {
  const target = openTarget(folder.path, checkDisk);
  const base = `/proc/self/fd/${target.top.fd}`;
  try {
    const result = write(target, { ...folder, base });
    target.checkConnected();
    return result;
  } catch (error) {
    target.checkConnected();
    throw spelledAs(folder.path, base, error);
  } finally {
    target.close();
  }
}

function openTarget(path: string, checkDisk?: () => void): Target {
  const nearest = nearestExisting(path);
  const above = new Target(nearest, { keepsNames: true });
  try {
    checkDisk?.();
    above.checkConnected();
    if (nearest !== path) above.make(relative(nearest, path));
    above.syncNames();
    const target = new Target(path);
    above.checkConnected();
    return target;
  } catch (error) {
    throw spelledAs(nearest, `/proc/self/fd/${above.top.fd}`, error);
  } finally {
    above.close();
  }
}

/** Makes an error name the folder as the user knows it. */
function spelledAs(path: string, base: string, error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const failure: NodeJS.ErrnoException = error;
  failure.message = failure.message.replaceAll(base, () => path);
  if (typeof failure.path === 'string') failure.path = failure.path.replace(base, () => path);
  return failure;
}
