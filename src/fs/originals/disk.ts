import fs from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fromBytes, fsPath, listNames } from '../../base/bytes.ts';
import { AlcoveError } from '../../base/error.ts';
import { ALCOVE_FS, mayHang, type Mount, mountHolding, readMountTable } from '../../base/mount-table.ts';
import type { Awaitable } from '../views/view.ts';
import { type MountReads, readsOf } from './mount-reads.ts';
import { onShare } from './share-queue.ts';

const TURN_MS = 10;

/** The calls that a view makes on the file system that holds an original. */
export interface Calls {
  /** Whether a folder's times change whenever its names do. */
  timesShowChanges: boolean;
  /** The mount point, if calls on it can hang. Otherwise none of these returns a promise. */
  share?: string;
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

/**
 * A share may be slow, and another mount may be waiting for this one, so the worker goes on serving meanwhile.
 * `mayEnter` is asked before each call.
 */
function pooled(share: string, mayEnter: () => boolean): Omit<Calls, 'timesShowChanges'> {
  const run = async <T>(call: () => Promise<T>): Promise<T> => {
    if (!mayEnter()) throw new AlcoveError('refused', `refused, since the mount on ${share} shows files of this one`);
    return onShare(share, call);
  };
  return {
    share,
    lstat: (path) => run(() => fs.promises.lstat(fsPath(path)).catch(absent)),
    lstatExactly: (path) => run(() => fs.promises.lstat(fsPath(path), { bigint: true }).catch(absent)),
    readlink: async (path) => fromBytes(await run(() => fs.promises.readlink(fsPath(path), 'buffer'))),
    async readdir(path) {
      const names = await run(() => fs.promises.readdir(fsPath(path), 'buffer'));
      return names.map((name) => fromBytes(name));
    },
  };
}

function absent(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}

/** The machine's file systems, as one view may use them. */
export class Disk {
  /** Grows each time the mounts are read again. */
  generation = 0;
  /** The regular files of the folder that was listed last. Only one listing is kept, to bound the memory. */
  listed: { real: string; files: Set<string> | undefined } | undefined;
  #mounts: Mount[] = [];
  readonly #mountPath: string | undefined;
  readonly #reads: MountReads | undefined;
  readonly #calls = new Map<string, Calls>();
  readonly #own = new Set<string>();
  readonly #closed = new Set<string>();
  #aboveMounts = new Set<string>();
  #readers = '';
  #turnEnds = 0;

  /** `mountPath` is the real path of the view's own mount point, if it has one. */
  constructor(mountPath?: string) {
    this.#mountPath = mountPath;
    this.#reads = readsOf(mountPath);
    this.refresh();
  }

  /** Reads the mounts again. A blocking call into a mount that came later could stop the worker for good. */
  refresh(): void {
    this.generation++;
    this.#mounts = readMountTable();
    this.#calls.clear();
    this.#own.clear();
    this.#closed.clear();
    for (const mount of this.#mounts) {
      this.#calls.set(mount.path, this.#callsOn(mount));
      if (/^fuse(blk)?($|\.)/.test(mount.type) && !mount.options.includes('allow_other')) this.#closed.add(mount.path);
      else this.#closed.delete(mount.path);
    }
    this.#aboveMounts = new Set(this.#mounts.map(({ path }) => dirname(path)));
    if (this.#mountPath === undefined) return;
    const readers = this.#reads?.readers() ?? [];
    this.#readers = [...readers].join('\0');
    // A worker reads its files before it mounts, so these may not be in the table yet.
    for (const path of readers) this.#calls.set(path, { ...pooled(path, () => false), timesShowChanges: false });
    for (const path of [this.#mountPath, ...readers]) this.#aboveMounts.add(dirname(path));
    this.#own.add(this.#mountPath);
    const own = this.#mounts.findLast(({ path, type }) => path === this.#mountPath && type === ALCOVE_FS);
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
    return this.#calls.get(real) ?? above ?? this.#callsOn(mountHolding(this.#mounts, real));
  }

  /**
   * The regular files in a folder on a local disk. One listing is several times quicker than an `lstat` for each.
   * Where a listing has no types, Node looks at every name, so a folder that holds a mount point is not listed.
   */
  regularFilesIn(real: string): Set<string> | undefined {
    if (this.#aboveMounts.has(real)) return undefined;
    try {
      const entries = fs.readdirSync(fsPath(real), { withFileTypes: true });
      // U+FFFD stands for bytes that are not UTF-8, so such a name is not the file's own.
      return new Set(
        entries.filter((entry) => entry.isFile() && !entry.name.includes('\ufffd')).map(({ name }) => name),
      );
    } catch {
      return undefined;
    }
  }

  /** Await this between files, so that a long scan does not block the mount's readers. */
  pause(): Awaitable<void> {
    if (performance.now() < this.#turnEnds) return;
    return nextTurn().then(() => {
      // In that turn, this worker may have answered another that is about to mount.
      if (this.#reads && [...this.#reads.readers()].join('\0') !== this.#readers) this.refresh();
      this.#turnEnds = performance.now() + TURN_MS;
    });
  }

  #callsOn(mount: Mount | undefined): Calls {
    const timesShowChanges = !/^(vfat|exfat|msdos|fuse|proc|sysfs)/.test(mount?.type ?? '');
    if (!mount || mount.path === '/' || !mayHang(mount)) return { ...direct, timesShowChanges };
    const reads = mount.type === ALCOVE_FS ? this.#reads : undefined;
    // Bind mounts of a share hang together, so they count as the first of them.
    const { path } = this.#mounts.find(({ device }) => device === mount.device) ?? mount;
    return { ...pooled(path, () => reads?.enter(path) ?? true), timesShowChanges };
  }
}
