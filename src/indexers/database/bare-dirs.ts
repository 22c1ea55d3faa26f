import { resolveLocally } from '../../base/local-path.ts';
import { type Mount, mountHolding, readMountTable } from '../../base/mount-table.ts';
import { type PathFacts, pathFacts } from '../path-facts.ts';
import { isSkipped } from '../walk/mount-guard.ts';

/** Whether a folder gives a scan nothing: it is absent, unreadable or empty, as an idle mount point is. */
export function isBare({ empty }: PathFacts): boolean {
  return empty !== false;
}

/**
 * The bare ones among a database's `dirs`, and among the mount points below them that have nothing mounted.
 * The reconciler waits for these to fill by the same test, so a folder that only the walk can't read starts no endless rescans.
 */
export function bareDirs(dirs: string[], mountPoints: string[]): string[] {
  const table = readMountTable();
  const real = (path: string): string => resolveLocally(path, table).path;
  const holder = (path: string): Mount | undefined => mountHolding(table, real(path));
  const idle = mountPoints.filter((path) => holder(path)?.path !== real(path));
  return [...new Set([...dirs, ...idle])].filter((path) => !isSkipped(holder(path)) && isBare(pathFacts(path)));
}
