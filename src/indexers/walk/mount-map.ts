import { basename, dirname } from 'node:path';
import type { Mount } from '../../base/mount-table.ts';

/** The mount table by parent folder, so that a walk learns where the mounts are without a system call. */
export class MountMap {
  readonly #byParent = new Map<string, Map<string, Mount>>();
  #longestParent = 0;

  constructor(table: Mount[]) {
    for (const [position, mount] of table.entries()) {
      // A later mount on a folder above hides this one.
      const isHidden = table.slice(position).some((later) => mount.path.startsWith(`${later.path}/`));
      if (mount.path === '/' || isHidden) continue;
      const parent = withSlash(dirname(mount.path));
      const siblings = this.#byParent.get(parent) ?? new Map<string, Mount>();
      siblings.set(basename(mount.path), mount);
      this.#byParent.set(parent, siblings);
      this.#longestParent = Math.max(this.#longestParent, parent.length);
    }
  }

  /** The mounts directly in a folder, by name. `folder` is a real path with a final slash. */
  mountsIn(folder: string): Map<string, Mount> | undefined {
    // Most paths of a walk are longer than any mount point, and are not worth hashing.
    return folder.length > this.#longestParent ? undefined : this.#byParent.get(folder);
  }
}

export function withSlash(path: string): string {
  return path === '/' ? path : `${path}/`;
}
