// Every walk over a user's folders goes through a mount guard. Some mounts hold no real files (/proc), some only repeat
// files that are elsewhere (Alcove's views), and a worker that touches its own mount deadlocks.
import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fromBytes, fsPath, isWithin } from '../../base/bytes.ts';
import { resolveLocally } from '../../base/local-path.ts';
import { ALCOVE_FS, type Mount, mountHolding, readMountTable } from '../../base/mount-table.ts';
import { isMountedAt } from '../../base/same-place.ts';
import { MountMap, withSlash } from './mount-map.ts';
import { anchorAt, LONG_PATH, withShortPath } from './short-path.ts';

const PSEUDO = new Set(
  `proc sysfs devtmpfs devpts devfs cgroup cgroup2 securityfs selinuxfs debugfs tracefs configfs pstore bpf efivarfs
  mqueue hugetlbfs fusectl binfmt_misc nsfs rpc_pipefs nfsd resctrl fuse.lxcfs fuse.portal`.split(/\s+/),
);

/** Whether a file system has no files of its own, so that walks skip it. */
export function isSkipped(mount: Mount | undefined): boolean {
  return mount !== undefined && (mount.type === ALCOVE_FS || PSEUDO.has(mount.type));
}

/** Whether a walk must not even stat a mount point: it is skipped, or a stat would trigger an automount. */
export function isUntouchable(mount: Mount | undefined): boolean {
  return isSkipped(mount) || mount?.type === 'autofs';
}

/** A folder that a walk is in. */
export interface WalkedFolder {
  /** Its path without links, with a final slash. */
  real: string;
  /** What to put before a name in a system call: `real`, unless that is too long. */
  access: string;
  mount: Mount | undefined;
  /** The mounts directly in it, by name. */
  mounts: Map<string, Mount> | undefined;
  /** The open folder that `access` goes through, if the path is too long. */
  fd?: number;
}

/** A view's own mount, and the path by which the folder underneath it can still be reached. */
export interface ViewMount {
  mountPath: string;
  covered: string;
}

/**
 * Knows the mounts as they were when a walk began. A scan for an index moves with `reach` and `enter`.
 * A scan for a view calls `startAt` once, and then asks `bars` and `follow`.
 */
export class MountGuard {
  readonly #table: Mount[];
  #map: MountMap | undefined;
  /** The mounts that `bars` and `follow` keep out of. */
  #barred: Mount[] = [];
  /** Set if the walk starts underneath the view's own mount. */
  #underneath: ViewMount | undefined;

  constructor(table: Mount[] = readMountTable()) {
    this.#table = table;
  }

  /** The mount that serves a real path. */
  mountOf(real: string): Mount | undefined {
    return mountHolding(this.#table, real);
  }

  /** The mounts directly in a folder, by name. `real` has a final slash. */
  mountsIn(real: string): Map<string, Mount> | undefined {
    this.#map ??= new MountMap(this.#table);
    return this.#map.mountsIn(real);
  }

  /** The folder that an absolute path leads to. It must exist, unless it is on a skipped file system. */
  reach(path: string): WalkedFolder {
    let real = resolveLocally(path, this.#table).path;
    if (!isSkipped(this.mountOf(real))) real = fromBytes(fs.realpathSync.native(fsPath(path), 'buffer'));
    const folder = this.#folder(withSlash(real), withSlash(real), this.mountOf(real));
    return real.length > LONG_PATH ? anchored(folder, withShortPath(real, anchorAt)) : folder;
  }

  /** A subfolder. Pass it to `leave` when it is done. */
  enter(parent: WalkedFolder, name: string): WalkedFolder {
    const real = `${parent.real}${name}/`;
    const access = parent.access === parent.real ? real : `${parent.access}${name}/`;
    const folder = this.#folder(real, access, parent.mounts?.get(name) ?? parent.mount);
    return access.length > LONG_PATH ? anchored(folder, anchorAt(access)) : folder;
  }

  /**
   * Returns the path by which to read `root`. If the view is mounted on top of it, that is a path underneath the mount.
   * Another mount that contains `root` is not barred, since the user chose it.
   */
  startAt(root: string, own?: ViewMount): string {
    const ownMounts: Mount[] = [];
    // The view may not be mounted yet, so the table can't be relied on to list it.
    if (own)
      ownMounts.push({ id: 0, device: '', root: '/', path: own.mountPath, type: ALCOVE_FS, source: '', options: [] });
    const { path, blocked } = resolveLocally(root, ownMounts);
    // Listing a folder in Peek's mount would toggle the user's marks.
    const unwanted = this.#table.filter((mount) => isSkipped(mount) || mount.type.startsWith('fuse.peek'));
    this.#barred = [...ownMounts, ...unwanted.filter((mount) => !isWithin(path, mount.path))];
    this.#underneath = blocked ? own : undefined;
    return this.#underneath ? pathUnderneath(this.#underneath, path) : path;
  }

  /** Whether a real path is a mount point that the walk must not enter. */
  bars(real: string): boolean {
    return this.#barred.some((mount) => isMountedAt(mount, real, this.#table));
  }

  /** Where a link leads. Undefined if that is inside a barred view. */
  follow(link: string): string | undefined {
    const own = this.#underneath;
    if (own && isWithin(link, own.covered)) return this.#followUnderneath(link, own);
    const { path, blocked } = resolveLocally(link, this.#barred);
    return blocked ? undefined : path;
  }

  /** The link's target is relative to where the link was before the view covered it. */
  #followUnderneath(link: string, own: ViewMount): string | undefined {
    const usualPath = own.mountPath + link.slice(own.covered.length);
    const target = resolve(dirname(usualPath), fromBytes(fs.readlinkSync(fsPath(link), 'buffer')));
    const { path, blocked } = resolveLocally(target, this.#barred);
    if (blocked?.path === own.mountPath) return pathUnderneath(own, path);
    return blocked ? undefined : path;
  }

  #folder(real: string, access: string, mount: Mount | undefined): WalkedFolder {
    return { real, access, mount, mounts: this.mountsIn(real), fd: undefined };
  }
}

export function leave(folder: WalkedFolder | undefined): void {
  if (folder?.fd !== undefined) fs.closeSync(folder.fd);
}

function anchored(folder: WalkedFolder, { fd, path }: { fd: number; path: string }): WalkedFolder {
  return { ...folder, access: `${path}/`, fd };
}

function pathUnderneath({ mountPath, covered }: ViewMount, path: string): string {
  return covered + path.slice(mountPath.length);
}
