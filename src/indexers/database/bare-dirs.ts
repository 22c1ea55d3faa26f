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
 * The reconciler uses the same test to see when they fill. If the tests differed, a folder could be rescanned for ever.
 */
export function bareDirs(dirs: string[], mountPoints: string[]): string[] {
  const table = readMountTable();
  const real = (path: string): string => resolveLocally(path, table).path;
  const mountOf = (path: string): Mount | undefined => mountHolding(table, real(path));
  const idle = mountPoints.filter((path) => mountOf(path)?.path !== real(path));
  return [...new Set([...dirs, ...idle])].filter((path) => !isSkipped(mountOf(path)) && isBare(pathFacts(path)));
}
