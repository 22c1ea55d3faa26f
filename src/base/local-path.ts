import fs from 'node:fs';
import { join } from 'node:path';
import { fromBytes, fsPath } from './bytes.ts';
import { mayHang, type Mount, mountHolding } from './mount-table.ts';

const MAX_LINKS = 40;

/**
 * Follows an absolute path's links as far as can be done without touching a file system that may hang.
 * `blocked` is the mount at which it stopped; the rest of the path is then appended as it stands.
 */
export function resolveLocally(path: string, mounts: Mount[]): { path: string; blocked?: Mount } {
  const rest = path.split('/');
  let reached = '/';
  let links = 0;
  while (rest.length > 0 && links <= MAX_LINKS) {
    const next = join(reached, rest.shift() ?? '');
    const mount = mountHolding(mounts, next);
    if (mount && mount.path !== '/' && mayHang(mount)) return { path: join(next, ...rest), blocked: mount };
    const target = linkTarget(next);
    if (target === undefined) {
      reached = next;
    } else {
      links++;
      rest.unshift(...target.split('/'));
      if (target.startsWith('/')) reached = '/';
    }
  }
  return { path: join(reached, ...rest) };
}

function linkTarget(path: string): string | undefined {
  try {
    const isLink = fs.lstatSync(fsPath(path), { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? fromBytes(fs.readlinkSync(fsPath(path), 'buffer')) : undefined;
  } catch {
    return undefined;
  }
}
