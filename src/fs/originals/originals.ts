import fs from 'node:fs';
import { promisify } from 'node:util';
import { fromBytes, fsPath } from '../../base/bytes.ts';
import { changeStamp } from '../../base/change-stamp.ts';
import { AlcoveError } from '../../base/error.ts';
import { setFileTimes } from '../set-times.ts';
import type { Attributes, Awaitable, RealFile } from '../views/view.ts';
import { type Access, narrowedByFolder } from './access.ts';
import { withAcl } from './acl.ts';
import { below, type CachedFolder } from './folder.ts';

const { O_CREAT, O_EXCL, O_NOFOLLOW, O_NONBLOCK, O_RDONLY, O_WRONLY } = fs.constants;
const openFile = promisify(fs.open);
const closeFile = promisify(fs.close);
const statFile = promisify(fs.fstat);
const truncateFile = promisify(fs.ftruncate);

/** For how long `stat` reuses what it has learnt of a folder. `open` always checks again. */
const FRESH_MS = 200;

/** A regular file that a view shows. */
export interface Original {
  folder: CachedFolder;
  name: string;
}

export function realPathOf({ folder, name }: Original): string {
  return below(folder.real, name);
}

/** The folders that not everybody may enter, from a folder up to the root; undefined if one is no longer a folder. */
type RestrictedFolders = Access[] | undefined;

/** Reaches the real files behind a view. No link is followed: one put in later could lead anywhere, or into the mount. */
export class Originals {
  readonly #shared: boolean;
  readonly #mounter = process.getuid!();
  readonly #restrictedByFolder = new Map<CachedFolder, RestrictedFolders>();
  #cacheExpires = 0;

  /** `shared`: other users may enter the mount. */
  constructor(shared: boolean) {
    this.#shared = shared;
  }

  async stat(original: Original): Promise<Attributes | undefined> {
    if (performance.now() > this.#cacheExpires) this.#forget();
    const { folder } = original;
    const restricted = this.#restrictedByFolder.get(folder) ?? (await this.#restrictedAbove(folder));
    const stats = restricted && (await folder.calls.lstatExactly(realPathOf(original)));
    if (!stats || (Number(stats.mode) & 0o170000) !== 0o100000) return undefined;
    let access = await this.#accessTo(realPathOf(original), stats);
    if (this.#shared) for (const above of restricted) access = narrowedByFolder(above, access, this.#mounter);
    const { mtimeNs: mtime, atimeNs: atime, ctimeNs: ctime } = stats;
    const { mode, uid, gid } = access;
    return {
      type: 'file',
      mode,
      uid,
      gid,
      size: Number(stats.size),
      blocks: Number(stats.blocks),
      mtime,
      atime,
      ctime,
    };
  }

  async open(original: Original, flags: number): Promise<RealFile> {
    const path = realPathOf(original);
    const gone = (): AlcoveError => new AlcoveError('ENOENT', `${path} is no longer the file that was listed`);
    this.#forget();
    if (!(await this.#restrictedAbove(original.folder))) throw gone();
    // Without O_NONBLOCK, a FIFO put in the file's place would block a thread for ever.
    const fd = await openFile(fsPath(path), (flags & ~(O_CREAT | O_EXCL)) | O_NOFOLLOW | O_NONBLOCK);
    try {
      if (!(await statFile(fd)).isFile()) throw gone();
      // Another user could have swapped a folder for a link since the check above.
      if (this.#shared && fromBytes(fs.readlinkSync(`/proc/self/fd/${fd}`, 'buffer')) !== path) throw gone();
      return { fd };
    } catch (error) {
      await closeFile(fd);
      throw error;
    }
  }

  truncate(original: Original, size: number): Promise<void> {
    return this.#withOpenFile(original, O_WRONLY, (fd) => truncateFile(fd, size));
  }

  setTimes(original: Original, atime: bigint, mtime: bigint): Promise<void> {
    return this.#withOpenFile(original, O_RDONLY, (fd) => setFileTimes(`/proc/self/fd/${fd}`, atime, mtime));
  }

  /** `cp -p` and editors set the mode and the owner that a file has already. Only that is let through. */
  async keepAccess(original: Original, wanted: Partial<Access>): Promise<void> {
    const shown = await this.stat(original);
    const differs = (key: keyof Access): boolean => (wanted[key] ?? -1) !== -1 && wanted[key] !== shown?.[key];
    if (differs('mode') || differs('uid') || differs('gid')) {
      throw new AlcoveError('EPERM', `the mode and owner of ${realPathOf(original)} can't be changed through a mount`);
    }
  }

  /** Of the disk that holds the file. */
  async space({ folder }: Original): Promise<{ total: number; free: number }> {
    if (!(await this.#restrictedAbove(folder))) return { total: 0, free: 0 };
    const { bsize, blocks, bavail } = await fs.promises.statfs(fsPath(folder.real));
    return { total: blocks * bsize, free: bavail * bsize };
  }

  async #withOpenFile(original: Original, flags: number, action: (fd: number) => Awaitable<void>): Promise<void> {
    const { fd } = await this.open(original, flags);
    try {
      await action(fd);
    } finally {
      await closeFile(fd);
    }
  }

  #accessTo(path: string, stats: fs.Stats | fs.BigIntStats): Awaitable<Access> {
    const plain = { mode: Number(stats.mode) & 0o777, uid: Number(stats.uid), gid: Number(stats.gid) };
    return this.#shared ? withAcl(plain, path, changeStamp(stats), this.#mounter) : plain;
  }

  #forget(): void {
    this.#restrictedByFolder.clear();
    this.#cacheExpires = performance.now() + FRESH_MS;
  }

  async #restrictedAbove(folder: CachedFolder): Promise<RestrictedFolders> {
    const above = folder.parent
      ? (this.#restrictedByFolder.get(folder.parent) ?? (await this.#restrictedAbove(folder.parent)))
      : [];
    const stats = above && (await folder.calls.lstat(folder.real));
    if (!stats?.isDirectory()) return undefined;
    const access = await this.#accessTo(folder.real, stats);
    if (folder.disk.isClosedMount(folder.real)) Object.assign(access, { mode: 0o700, uid: this.#mounter });
    const restricted = (access.mode & 0o011) === 0o011 ? above : [access, ...above!];
    this.#restrictedByFolder.set(folder, restricted);
    return restricted;
  }
}
