import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fsPath } from '../../base/bytes.ts';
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
