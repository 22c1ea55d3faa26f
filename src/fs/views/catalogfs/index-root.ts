import fs from 'node:fs';
import { isWithin } from '../../../base/bytes.ts';
import { AlcoveError, codeOf } from '../../../base/error.ts';
import { resolveLocally } from '../../../base/local-path.ts';
import { readMountTable } from '../../../base/mount-table.ts';
import type { ViewContext } from '../view.ts';

/** A path to the index that never leads through the mount, even where the mount covers it. */
export function indexRoot(index: string, { mountPath, covered, readOnly }: ViewContext): string {
  const { path } = resolveLocally(index, readMountTable());
  if (path !== mountPath && isWithin(mountPath, path)) {
    throw new AlcoveError('refused', `the mount point ${mountPath} lies inside its own index`, {
      remedy: 'Mount the index over itself, or on a folder outside it.',
    });
  }
  const root = isWithin(path, mountPath) ? covered + path.slice(mountPath.length) : path;
  try {
    // The folders above it are not created: if they are missing, a disk is not connected or the path is mistyped.
    if (!readOnly && !fs.existsSync(root)) fs.mkdirSync(root, 0o755);
    fs.opendirSync(root).closeSync();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') throw new AlcoveError('not-found', `the index ${index} is not there`);
    throw Object.assign(error as Error, { path: index });
  }
  return root;
}
