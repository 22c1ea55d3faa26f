import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
import { codeOf } from '../../base/error.ts';
import { readMountTable } from '../../base/mount-table.ts';

/**
 * Which of the mounts that an earlier scan met are not there now. `held` adds the folders above them that have gone too:
 * a desktop removes a mount point along with the mount.
 */
export function absentMounts(root: string, known: string[]): { absent: string[]; held: Set<string> } {
  const points = new Set(readMountTable().map((mount) => mount.path));
  const absent = known.filter((path) => !points.has(join(root, path)));
  const held = new Set(absent);
  for (const path of absent) {
    for (
      let above = dirname(path);
      above !== '.' && !fs.existsSync(fsPath(join(root, above)));
      above = dirname(above)
    ) {
      held.add(above);
    }
  }
  return { absent, held };
}

export const NOT_MOUNTED = 'nothing is mounted there now';

/** Those of the absent mounts in whose place nothing lies. A copy of a disk holds their files with no mount. */
export function bareMountPoints(root: string, known: string[] = []): string[] {
  return absentMounts(root, known).absent.filter((path) => {
    try {
      return fs.readdirSync(fsPath(join(root, path))).length === 0;
    } catch (error) {
      return codeOf(error) === 'ENOENT';
    }
  });
}
