import fs from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fromBytes, fsPath, listNames } from '../../base/bytes.ts';
import { ALCOVE_FS, mayHang, type Mount, mountHolding, readMountTable } from '../../base/mount-table.ts';
import type { Awaitable } from '../views/view.ts';

const TURN_MS = 10;

/** The calls that a view makes on the file system that holds an original. */
export interface Calls {
  /** Whether a folder's times change whenever its names do. */
  timesShowChanges: boolean;
  /** Undefined where there is no such name. */
  lstat(path: string): Awaitable<fs.Stats | undefined>;
  /** The same with nanoseconds, which is slower. */
  lstatExactly(path: string): Awaitable<fs.BigIntStats | undefined>;
  readlink(path: string): Awaitable<string>;
  readdir(path: string): Awaitable<string[]>;
}

/** On a local disk a blocking call is quicker than a trip through the thread pool. */
const direct: Omit<Calls, 'timesShowChanges'> = {
  lstat: (path) => fs.lstatSync(fsPath(path), { throwIfNoEntry: false }),
  lstatExactly: (path) => fs.lstatSync(fsPath(path), { bigint: true, throwIfNoEntry: false }),
  readlink: (path) => fromBytes(fs.readlinkSync(fsPath(path), 'buffer')),
  readdir: listNames,
};

/** A share may be slow, and another mount may be waiting for this one, so the worker goes on serving meanwhile. */
const pooled: Omit<Calls, 'timesShowChanges'> = {
  lstat: (path) => fs.promises.lstat(fsPath(path)).catch(absent),
  lstatExactly: (path) => fs.promises.lstat(fsPath(path), { bigint: true }).catch(absent),
  readlink: async (path) => fromBytes(await fs.promises.readlink(fsPath(path), 'buffer')),
  readdir: async (path) => (await fs.promises.readdir(fsPath(path), 'buffer')).map((name) => fromBytes(name)),
};

function absent(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}

/** The machine's file systems, as one view may use them. */
export class Disk {
  readonly #mounts = readMountTable();
  readonly #calls = new Map<string, Calls>();
  readonly #own = new Set<string>();
  readonly #closed = new Set<string>();
  #turnEnds = 0;

  /** `mountPath` is the real path of the view's own mount point, if it has one. */
  constructor(mountPath?: string) {
    for (const mount of this.#mounts) {
      this.#calls.set(mount.path, callsOn(mount));
      if (/^fuse(blk)?($|\.)/.test(mount.type) && !mount.options.includes('allow_other')) this.#closed.add(mount.path);
      else this.#closed.delete(mount.path);
    }
    if (mountPath === undefined) return;
    this.#own.add(mountPath);
    const own = this.#mounts.findLast(({ path, type }) => path === mountPath && type === ALCOVE_FS);
    // A bind mount is the same mount under another name.
    for (const { path, device } of this.#mounts) if (device === own?.device) this.#own.add(path);
  }

  isOwnMount(real: string): boolean {
    return this.#own.has(real);
  }

  /** Whether this is a FUSE mount that admits no other user, whatever modes it shows. */
  isClosedMount(real: string): boolean {
    return this.#closed.has(real);
  }

  /** How to reach a real path, given how its folder is reached. */
  callsAt(real: string, above?: Calls): Calls {
    return this.#calls.get(real) ?? above ?? callsOn(mountHolding(this.#mounts, real));
  }

  /** Await this between files, so that a long scan does not block the mount's readers. */
  pause(): Awaitable<void> {
    if (performance.now() < this.#turnEnds) return;
    return nextTurn().then(() => {
      this.#turnEnds = performance.now() + TURN_MS;
    });
  }
}

function callsOn(mount: Mount | undefined): Calls {
  const timesShowChanges = !/^(vfat|exfat|msdos|fuse|proc|sysfs)/.test(mount?.type ?? '');
  return { ...(mount && mount.path !== '/' && mayHang(mount) ? pooled : direct), timesShowChanges };
}
