import fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { resolveLocally } from '../../base/local-path.ts';
import { ALCOVE_FS, type Mount, mountHolding, readMountTable } from '../../base/mount-table.ts';
import { anchorAt, LONG_PATH, withShortPath } from './short-path.ts';

const PSEUDO = new Set(
  `proc sysfs devtmpfs devpts devfs cgroup cgroup2 securityfs selinuxfs debugfs tracefs configfs pstore bpf efivarfs
  mqueue hugetlbfs fusectl binfmt_misc nsfs rpc_pipefs nfsd resctrl fuse.lxcfs fuse.portal`.split(/\s+/),
);

/** File systems that hold no files of their own, and that no walk touches. */
export function isSkipped(mount: Mount | undefined): boolean {
  return mount !== undefined && (mount.type === ALCOVE_FS || PSEUDO.has(mount.type));
}

/** The same, or a folder that would mount something if it were touched. */
export function isLeftAlone(mount: Mount | undefined): boolean {
  return isSkipped(mount) || mount?.type === 'autofs';
}

/** A folder that a walk is in. */
export interface WalkedFolder {
  /** Its path without links, and a slash. */
  real: string;
  /** What to put before a name in a system call: `real`, unless that is too long. */
  access: string;
  mount: Mount | undefined;
  /** The mounts directly in it, by name. */
  mounts: Map<string, Mount> | undefined;
  /** Holds `access` open. */
  fd?: number;
}

/** The mount table, as a walk needs it. */
export class MountMap {
  readonly #table = readMountTable();
  readonly #byParent = new Map<string, Map<string, Mount>>();
  #longest = 0;

  constructor() {
    for (const mount of this.#table) {
      // One that a later mount above it has covered is not what a walk finds there.
      const covered = (other: Mount): boolean => mount.path.startsWith(`${other.path}/`);
      if (mount.path === '/' || this.#table.slice(this.#table.indexOf(mount)).some(covered)) continue;
      const parent = withSlash(dirname(mount.path));
      this.#byParent.set(
        parent,
        (this.#byParent.get(parent) ?? new Map<string, Mount>()).set(basename(mount.path), mount),
      );
      this.#longest = Math.max(this.#longest, parent.length);
    }
  }

  /** The folder that an absolute path leads to. It stops short at a file system that is skipped; else it must exist. */
  reach(path: string): WalkedFolder {
    let real = resolveLocally(path, this.#table).path;
    if (!isSkipped(mountHolding(this.#table, real))) real = fromBytes(fs.realpathSync.native(fsPath(path), 'buffer'));
    const folder = this.#folder(withSlash(real), withSlash(real), mountHolding(this.#table, real));
    return real.length > LONG_PATH ? anchored(folder, withShortPath(real, anchorAt)) : folder;
  }

  enter(parent: WalkedFolder, name: string): WalkedFolder {
    const real = `${parent.real}${name}/`;
    const access = parent.access === parent.real ? real : `${parent.access}${name}/`;
    const folder = this.#folder(real, access, parent.mounts?.get(name) ?? parent.mount);
    return access.length > LONG_PATH ? anchored(folder, anchorAt(access)) : folder;
  }

  #folder(real: string, access: string, mount: Mount | undefined): WalkedFolder {
    return {
      real,
      access,
      mount,
      mounts: real.length > this.#longest ? undefined : this.#byParent.get(real),
      fd: undefined,
    };
  }
}

export function leave(folder: WalkedFolder | undefined): void {
  if (folder?.fd !== undefined) fs.closeSync(folder.fd);
}

function anchored(folder: WalkedFolder, { fd, path }: { fd: number; path: string }): WalkedFolder {
  return { ...folder, access: `${path}/`, fd };
}

function withSlash(path: string): string {
  return path === '/' ? path : `${path}/`;
}
