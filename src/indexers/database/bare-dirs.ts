import { resolveLocally } from '../../base/local-path.ts';
import { mountHolding, readMountTable } from '../../base/mount-table.ts';
import { type PathFacts, pathFacts } from '../path-facts.ts';
import { isSkipped } from '../walk/folder.ts';

/** Whether one of a database's `dirs` gives a scan nothing: it is absent, unreadable or empty, as an idle mount point is. */
export function isBare({ empty }: PathFacts): boolean {
  return empty !== false;
}

/** The reconciler waits for these to fill by the same test, so a folder that only the walk can't read starts no endless rescans. */
export function bareDirs(dirs: string[]): string[] {
  const mounts = readMountTable();
  return dirs.filter(
    (dir) => !isSkipped(mountHolding(mounts, resolveLocally(dir, mounts).path)) && isBare(pathFacts(dir)),
  );
}
