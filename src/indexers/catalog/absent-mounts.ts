import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { codeOf } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';

/**
 * Which of the mounts that an earlier scan found are not there now. `preserved` is those, and the folders above them
 * that have gone too: a desktop removes the mount point when it unmounts a disk.
 */
export function absentMounts(root: string, known: string[]): { absent: string[]; preserved: Set<string> } {
  const points = new Set(readMountTable().map((mount) => mount.path));
  const absent = known.filter((path) => !points.has(join(root, path)));
  const preserved = new Set(absent);
  for (const path of absent) {
    let above = dirname(path);
    while (above !== '.' && !fs.existsSync(fsPath(join(root, above)))) {
      preserved.add(above);
      above = dirname(above);
    }
  }
  return { absent, preserved };
}

export const NOT_MOUNTED = 'nothing is mounted there now';

/** The absent mounts whose folders are empty or gone. On a copy of a disk the files are there without a mount. */
export function bareMountPoints(root: string, known: string[] = []): string[] {
  return absentMounts(root, known).absent.filter((path) => {
    try {
      return fs.readdirSync(fsPath(join(root, path))).length === 0;
    } catch (error) {
      return codeOf(error) === 'ENOENT';
    }
  });
}
